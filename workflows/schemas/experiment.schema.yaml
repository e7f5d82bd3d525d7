$schema: https://json-schema.org/draft/2020-12/schema
title: An experiment
type: object
required: [title]
additionalProperties: false
properties:
  about: {type: string, description: A paragraph under its title.}
  title: {type: string}
  position: {type: number, description: Its place in the report.}
  tables: {$ref: "#/$defs/names"}
  figures: {$ref: "#/$defs/names"}
  views: {$ref: "#/$defs/names", description: Figures that can be turned in a browser.}
  headings:
    description: The words above each table, figure and view, by its name.
    type: object
    additionalProperties: {type: string}
  trace:
    description: Record each run's objective against time; from every iterate; or also its residual R.
    enum: [true, false, every, residual]
  estimate:
    description: The solvers whose time in dense mode, or with a general LP subsolver, is estimated too.
    $ref: "#/$defs/names"
  guests_like:
    description: A method added by `reproduce --with` runs on the problems and trials of this solver.
    type: string
  extrapolate: {type: boolean, description: Also estimate each run's energy in the continuum.}
  keep_solutions: {type: boolean, description: Keep the solutions of each first trial.}
  shared: {$ref: "#/$defs/series", description: Settings for every series.}
  series:
    type: array
    minItems: 1
    items: {$ref: "#/$defs/series"}

$defs:
  names:
    type: array
    uniqueItems: true
    items: {type: string, pattern: "^[a-z0-9-]+$"}

  series:
    type: object
    additionalProperties: false
    properties:
      label: {type: string}
      scales:
        description: The scales at which the series runs; by default, all.
        type: array
        items: {$ref: "#/$defs/scale"}
      problem: {$ref: "#/$defs/words"}
      solver: {$ref: "#/$defs/words"}
      mesh: {$ref: "#/$defs/words"}
      size: {$ref: "#/$defs/counts"}
      levels: {$ref: "#/$defs/counts"}
      electrons: {$ref: "#/$defs/counts"}
      truncation: {$ref: "#/$defs/numbers"}
      trials:
        type: [integer, object]
        minimum: 1
        propertyNames: {$ref: "#/$defs/scale"}
        additionalProperties: {type: integer, minimum: 1}
      options:
        description: The solver checks their names and values.
        type: object
        additionalProperties:
          propertyNames: {$ref: "#/$defs/scale"}
      tolerance:
        description: tol = value · √(size / at_size) / √(the option named by over_root_of).
        type: object
        required: [value]
        additionalProperties: false
        properties:
          value: {type: number, exclusiveMinimum: 0}
          at_size: {type: integer, minimum: 1}
          over_root_of: {type: string}

  scale: {enum: [smoke, quick, paper]}

  # Each of these is one value, a list to sweep, or either of those by scale.
  words:
    type: [string, array, object]
    items: {type: string}
    propertyNames: {$ref: "#/$defs/scale"}
    additionalProperties: {type: [string, array], items: {type: string}}
  counts:
    type: [integer, array, object]
    minimum: 0
    items: {type: integer, minimum: 0}
    propertyNames: {$ref: "#/$defs/scale"}
    additionalProperties: {type: [integer, array], minimum: 0, items: {type: integer, minimum: 0}}
  numbers:
    type: [number, array, object]
    items: {type: number}
    propertyNames: {$ref: "#/$defs/scale"}
    additionalProperties: {type: [number, array], items: {type: number}}
