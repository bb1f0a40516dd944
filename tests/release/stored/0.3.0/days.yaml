preset: working-days
region: region
prefix: WD
sizes: [6]
driving_limits: eu
