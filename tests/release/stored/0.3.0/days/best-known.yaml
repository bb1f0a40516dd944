format: ttcrp-best-known
version: 3
solutions:
- {instance: WD-6-0, unserved: 0, trucks: 2, travel: 159289, stranded: 0, cost: 3739634, unserved_bound: 0, trucks_bound: 0, travel_bound: null, cost_bound: 2460466, credit: ttcrp 0.3.0 lns, file: best-known/WD-6-0.json, instance_sha256: 8fb5ca7fda7960c0a9513d32e746ad5452811a1f8d4d2bd358b24f217b9b2d66, fingerprint: 8351986790d58dad, travel_unit: m, multipliers: best-known/WD-6-0.multipliers.json.gz, checked: ced291fe27e4a899}
