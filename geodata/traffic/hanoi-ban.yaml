# Hanoi admits lorries inside Ring Road 3.5 only by night (Decision 01/2026, as VietnamNet and
# Lao Dong report it). The outline is our own, and may be some kilometres off.
zones:
  - name: Hanoi inside Ring Road 3.5 (approximate)
    open: "21:00-06:00"
    outline: [[105.730, 21.100], [105.722, 21.060], [105.728, 21.008], [105.760, 20.960],
              [105.795, 20.950], [105.850, 20.918], [105.905, 20.925], [105.950, 20.960],
              [105.960, 21.010], [105.925, 21.060], [105.875, 21.082], [105.830, 21.105],
              [105.780, 21.108]]
