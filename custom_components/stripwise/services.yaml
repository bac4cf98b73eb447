# The lists of effects and palettes are filled in from the core when the integration starts.
start_effect:
  target: &lights
    entity:
      integration: stripwise
      domain: light
  fields:
    effect:
      required: true
      example: Fire
      selector: &effects
        select:
          mode: dropdown
          options: []
    speed: &percent
      selector: &slider
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    intensity: *percent
    color: &color
      example: "[255, 128, 0]"
      selector:
        color_rgb:
    color2: *color
    palette: &palette
      selector:
        select:
          mode: dropdown
          options: []
    colors: &colors
      example: '["#ff0000", "#ffffff"]'
      selector:
        object:
    brightness_pct: *percent
    transition: &transition
      selector:
        number:
          min: 0
          max: 604800
          step: any
          mode: box
          unit_of_measurement: s

paint:
  target: *lights
  fields:
    color: *color
    start:
      selector:
        number:
          min: 0
          max: 9999
          mode: box
    length:
      selector:
        number:
          min: 1
          max: 10000
          mode: box
    colors: *colors
    ranges:
      example: '[{"pixel": 0, "color": "#ff0000"}, {"start": 5, "length": 3, "color": "#0000ff"}]'
      selector:
        object:
    clear:
      selector:
        boolean:
    brightness_pct: *percent
    transition: *transition

show_progress:
  target: *lights
  fields:
    progress:
      required: true
      example: 40
      selector: *slider
    color: *color
    color2: *color
    brightness_pct: *percent
    transition: *transition

notify:
  target: *lights
  fields:
    duration:
      selector:
        number:
          min: 0.1
          max: 604800
          step: any
          mode: box
          unit_of_measurement: s
    color: *color
    effect:
      selector: *effects
    speed: *percent
    intensity: *percent
    color2: *color
    palette: *palette
    colors: *colors
    brightness_pct: *percent
    transition: *transition
