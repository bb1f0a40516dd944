format: ttcrp-best-known
version: 2
solutions:
- {instance: N-6-0, unserved: 0, trucks: 1, travel: 189681, unserved_bound: 0, trucks_bound: 1, travel_bound: 189681, credit: lns, file: best-known/N-6-0.json, instance_sha256: 7f83fb279866ec7a808a279a9219d16132f8cc64dc364e3acf58c387bb927d4f, fingerprint: 5c496247af6bc37d, travel_unit: m, multipliers: best-known/N-6-0.multipliers.json.gz, checked: cf9e1be87b45284e}
