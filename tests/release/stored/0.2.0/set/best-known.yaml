format: ttcrp-best-known
version: 1
solutions:
- {instance: N-6-0, unserved: 0, trucks: 1, travel: 189681, unserved_bound: 0, trucks_bound: 1, travel_bound: 136719, credit: lns, file: best-known/N-6-0.json, instance_sha256: 7f83fb279866ec7a808a279a9219d16132f8cc64dc364e3acf58c387bb927d4f}
