version: 4
name: region
licence: null
has_paths: true
traffic:
  speeds:
  - hours: Mo-Fr 06:00-09:00,16:00-19:30
    percent: 60
  - hours: Mo-Fr 06:00-09:00,16:00-19:30
    percent: 80
    roads:
    - motorway
provenance:
  inputs:
    sites:
      file: sites.csv
      sha256: d4d6d6dd7c598f027a09cdd1b932242421bc83e2967e90a881c7cc92fbbe2d78
    roads:
    - file: roads.geojson
      sha256: a043082af673537dec08e0e26ec2843e6738f687dfe23b4d92172ce8081a377b
  settings:
    speed_kmh: 40.0
    max_snap_m: 5000.0
    margin_m: 50000.0
    bridge_gaps_m: 0.0
  counts:
    crossings_joined: 0
    gaps_bridged: 0
    ways_used: 1
    ways_closed_to_the_truck: 0
    ways_beyond_the_margin: 0
    ways_clipped: 0
    turn_restrictions_applied: 0
    turn_restrictions_ignored: 0
    barriers: 0
    junctions: 1
    edges: 1
  road_rules:
    version: 3
    distances_may_differ_from_version_2_because:
    - a road that is ever closed, or whose limit cannot be read, is site-only
    - so is a road or gate outside its opening_hours, or a height restrictor of no height
    - a turn that is ever banned is banned
    - hours that never end, and limits on bogies, close a road
    - motorcar=yes opens a road that motor_vehicle=no would close
    - a rough track serves only for the last stretch to a site
    - no path crosses a zone that is to be avoided
    - the margin widens where a drive may swing beyond it
  profile:
    version: 1
    vehicle:
      weight_t: 40.0
      unladen_weight_t: 15.0
      axle_load_t: 10.0
      bogie_weight_t: 24.0
      height_m: 4.2
      width_m: 2.5
      length_m: 16.5
      axles: 5
    at: null
    roads:
      through:
      - motorway
      - motorway_link
      - trunk
      - trunk_link
      - primary
      - primary_link
      - secondary
      - secondary_link
      - tertiary
      - tertiary_link
      - unclassified
      - residential
      - road
      site_only:
      - service
      - living_street
      - track
      if_admitted:
      - pedestrian
      - busway
    rough:
      classes:
      - track
      unless:
        tracktype:
        - grade1
        surface:
        - asphalt
        - concrete
        - paved
      last_m: 500.0
    access:
      keys:
      - hgv_articulated
      - hgv
      - motor_vehicle
      - vehicle
      - access
      lighter:
      - goods
      - motorcar
      admitting:
      - motorcar
      towed:
      - hgv:trailer
      - trailer
      through:
      - 'yes'
      - designated
      - permissive
      - official
      - unknown
      site_only:
      - private
      - destination
      - delivery
      - local
      - customers
      - permit
      - discouraged
    closed_by:
      smoothness:
      - horrible
      - very_horrible
      - impassable
      surface:
      - mud
      - impassable
      impassable:
      - 'yes'
      status:
      - impassable
      4wd_only:
      - 'yes'
      construction:
      - 'yes'
      proposed:
      - 'yes'
      disused:
      - 'yes'
      abandoned:
      - 'yes'
      service:
      - emergency_access
    open_barriers:
    - gate
    - lift_gate
    - swing_gate
    - sliding_gate
    - bump_gate
    - toll_booth
    - border_control
    - checkpoint
    - cattle_grid
    - entrance
    - height_restrictor
    - arch
    - sally_port
    - kerb
    - 'no'
    implied_oneway:
      highway:
      - motorway
      junction:
      - roundabout
      - circular
    ferries: false
    turn_restrictions: true
    snapping:
      avoid:
      - motorway
      - motorway_link
      near_m: 500.0
quality:
  warnings: []
  paths_turning_round: 0
  first_paths_turning_round: []
  paths_under_timed_rules: 0
  roads_closed_by: {}
  unread_tag_count: 0
  unread_tags: {}
  snap_m:
    min: 0.0
    median: 0.0
    p90: 0.0
    max: 0.0
  snap_m_by_site:
    P1: 0.0
    W1: 0.0
    W2: 0.0
    D1: 0.0
  road_over_geodesic:
    min: 1.0
    median: 1.025
    p90: 1.381
    max: 1.414
  outlier_count: 0
  outliers: []
  pairs_shorter_through_a_third_site: 0
