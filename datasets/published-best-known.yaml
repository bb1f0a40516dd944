# Our best scores on the 25 instances of Nguyen and Pham (2022), under limited stock, by fingerprint.
# The bounds are those of `lower_bounds`, but for the optima of 20 requests (benchmarks/exact.py) and
# the 9 unserved requests of random-70reqs-RealLoc-4 (benchmarks/n_70_4.py).
format: ttcrp-best-known
version: 2
solutions:
- {instance: random-20reqs-RealLoc-0, unserved: 0, trucks: 3, travel: 137052, unserved_bound: 0, trucks_bound: 3, travel_bound: 137052, credit: ttcrp lns, fingerprint: 56fb5b97214c6e2b, travel_unit: s, checked: ce75b84157c59040}
- {instance: random-20reqs-RealLoc-1, unserved: 0, trucks: 3, travel: 173160, unserved_bound: 0, trucks_bound: 3, travel_bound: 173160, credit: ttcrp lns, fingerprint: 3029ce338f39a35f, travel_unit: s, checked: cc71cf1f9771a6b7}
- {instance: random-20reqs-RealLoc-2, unserved: 0, trucks: 3, travel: 115362, unserved_bound: 0, trucks_bound: 3, travel_bound: 115362, credit: ttcrp lns, fingerprint: 8c5553951bac2a2b, travel_unit: s, checked: cada38e3a4b41935}
- {instance: random-20reqs-RealLoc-3, unserved: 0, trucks: 2, travel: 131940, unserved_bound: 0, trucks_bound: 2, travel_bound: 131940, credit: ttcrp lns, fingerprint: 331aac140f9603c5, travel_unit: s, checked: c7ba65957fb1c65f}
- {instance: random-20reqs-RealLoc-4, unserved: 0, trucks: 2, travel: 155817, unserved_bound: 0, trucks_bound: 2, travel_bound: 155817, credit: ttcrp lns, fingerprint: 37fdcf51a21e60d3, travel_unit: s, checked: c30ac8d84a539130}
- {instance: random-70reqs-RealLoc-0, unserved: 4, trucks: 7, travel: 298610, unserved_bound: 4, trucks_bound: 7, travel_bound: 160461, credit: ttcrp lns, fingerprint: cd357b55615dc767, travel_unit: s, checked: c5e6233c690833ef}
- {instance: random-70reqs-RealLoc-1, unserved: 0, trucks: 7, travel: 356499, unserved_bound: 0, trucks_bound: 7, travel_bound: 233325, credit: ttcrp lns, fingerprint: 7253b1b04f631101, travel_unit: s, checked: cdecd6251b75792e}
- {instance: random-70reqs-RealLoc-2, unserved: 0, trucks: 7, travel: 412047, unserved_bound: 0, trucks_bound: 7, travel_bound: 228915, credit: ttcrp lns, fingerprint: 81093304e81d04d5, travel_unit: s, checked: cde6228b6e0d6a20}
- {instance: random-70reqs-RealLoc-3, unserved: 0, trucks: 5, travel: 343044, unserved_bound: 0, trucks_bound: 5, travel_bound: 183465, credit: ttcrp lns, fingerprint: f98b68ca093a3523, travel_unit: s, checked: c3b9931e1afc949b}
- {instance: random-70reqs-RealLoc-4, unserved: 9, trucks: 7, travel: 258291, unserved_bound: 9, trucks_bound: 7, travel_bound: 124358, credit: ttcrp lns, fingerprint: 842e08c1e412d9c0, travel_unit: s, checked: c5e2c2a54307e855}
- {instance: random-100reqs-RealLoc-0, unserved: 1, trucks: 10, travel: 480150, unserved_bound: 1, trucks_bound: 10, travel_bound: 263079, credit: ttcrp lns, fingerprint: e0f8def872ec5a23, travel_unit: s, checked: cd912e120fb2477a}
- {instance: random-100reqs-RealLoc-1, unserved: 0, trucks: 10, travel: 482364, unserved_bound: 0, trucks_bound: 10, travel_bound: 259488, credit: ttcrp lns, fingerprint: b30b7fced4200356, travel_unit: s, checked: c7dfcbe4a2466745}
- {instance: random-100reqs-RealLoc-2, unserved: 0, trucks: 8, travel: 434142, unserved_bound: 0, trucks_bound: 8, travel_bound: 265271, credit: ttcrp lns, fingerprint: 789b5d9ea5cd766b, travel_unit: s, checked: c26319d5cdddbfca}
- {instance: random-100reqs-RealLoc-3, unserved: 0, trucks: 8, travel: 445212, unserved_bound: 0, trucks_bound: 8, travel_bound: 267975, credit: ttcrp lns, fingerprint: 6a4342e29094898d, travel_unit: s, checked: c86a7ac593ba0af4}
- {instance: random-100reqs-RealLoc-4, unserved: 0, trucks: 9, travel: 482741, unserved_bound: 0, trucks_bound: 9, travel_bound: 302611, credit: ttcrp lns, fingerprint: 99a742ef8729dbdc, travel_unit: s, checked: cc00c80d2bf3d792}
- {instance: random-150reqs-RealLoc-0, unserved: 0, trucks: 14, travel: 677421, unserved_bound: 0, trucks_bound: 14, travel_bound: 424687, credit: ttcrp lns, fingerprint: 0f12e41c776ee670, travel_unit: s, checked: c957e817f28d90cf}
- {instance: random-150reqs-RealLoc-1, unserved: 0, trucks: 14, travel: 665739, unserved_bound: 0, trucks_bound: 14, travel_bound: 435757, credit: ttcrp lns, fingerprint: 32557523ca226cb9, travel_unit: s, checked: c48e952f270d6d67}
- {instance: random-150reqs-RealLoc-2, unserved: 0, trucks: 15, travel: 648756, unserved_bound: 0, trucks_bound: 15, travel_bound: 442368, credit: ttcrp lns, fingerprint: a01e691a0d8c3f4b, travel_unit: s, checked: c1ec52a9afb8ddfa}
- {instance: random-150reqs-RealLoc-3, unserved: 0, trucks: 11, travel: 679581, unserved_bound: 0, trucks_bound: 11, travel_bound: 427473, credit: ttcrp lns, fingerprint: 7c3d891ded048164, travel_unit: s, checked: c921f665c986694f}
- {instance: random-150reqs-RealLoc-4, unserved: 0, trucks: 16, travel: 705554, unserved_bound: 0, trucks_bound: 16, travel_bound: 472964, credit: ttcrp lns, fingerprint: 0f67c7d47a0b84c4, travel_unit: s, checked: cf1fd59b245a77b6}
- {instance: random-200reqs-RealLoc-0, unserved: 0, trucks: 17, travel: 763245, unserved_bound: 0, trucks_bound: 17, travel_bound: 504662, credit: ttcrp lns, fingerprint: 9fc0481b82cc62db, travel_unit: s, checked: c93c5d9eec26057b}
- {instance: random-200reqs-RealLoc-1, unserved: 0, trucks: 18, travel: 765612, unserved_bound: 0, trucks_bound: 18, travel_bound: 518013, credit: ttcrp lns, fingerprint: daa099209fd2948a, travel_unit: s, checked: ce1c5fc82fda46f9}
- {instance: random-200reqs-RealLoc-2, unserved: 0, trucks: 17, travel: 808533, unserved_bound: 0, trucks_bound: 17, travel_bound: 544140, credit: ttcrp lns, fingerprint: a9ece39981639eee, travel_unit: s, checked: c1da5ed4d4f6b5b9}
- {instance: random-200reqs-RealLoc-3, unserved: 0, trucks: 22, travel: 885447, unserved_bound: 0, trucks_bound: 22, travel_bound: 575744, credit: ttcrp lns, fingerprint: c1b7f513871d1027, travel_unit: s, checked: cc8f3413af28ceb3}
- {instance: random-200reqs-RealLoc-4, unserved: 0, trucks: 16, travel: 777240, unserved_bound: 0, trucks_bound: 16, travel_bound: 527967, credit: ttcrp lns, fingerprint: 9951c41654b0344a, travel_unit: s, checked: c580d84c871bf9cf}
