# Hanoi's peaks, as VietnamNet and Lao Dong report Decision 01/2026. The speeds are assumptions.
speeds:
  - {hours: "Mo-Fr 06:00-09:00,16:00-19:30", percent: 60}
  - {hours: "Mo-Fr 06:00-09:00,16:00-19:30", percent: 80, roads: [motorway]}
