$schema: https://json-schema.org/draft/2020-12/schema
title: The claims of one source
type: object
required: [source, claims]
additionalProperties: false
properties:
  source: {type: string}
  claims:
    type: array
    items:
      type: object
      required: [id, at, claim, data]
      additionalProperties: false
      properties:
        id: {type: string, pattern: "^[a-z0-9-]+$", description: "It never changes, as links use it."}
        at: {type: string}
        claim: {type: string}
        origin: {enum: [paper, variant], description: "A variant is ours, and is not counted."}
        published: {type: string}
        measure: {type: string, description: What the measured figure is.}
        digits: {type: integer, minimum: 1, description: Of the measured figure.}
        finding: {type: string, description: "Of data/findings.yaml, where the stored verdict differs or is better."}
        shown_in: {type: string, pattern: "^(table|figure)-[a-z0-9-]+$", description: "Where `data` is no table."}
        data: {type: string, pattern: "^(runs|levels|tables)/[a-z0-9-]+$"}
        rows: {type: string}
        needs: {type: string}
        unless: {type: string}
        doubt: {type: string}
        cases: {type: integer, minimum: 1}
        every_case: {type: boolean}
        cost: {type: string}
        each: {type: array, items: {type: string}}
        holds: {type: string}
        show: {type: string}
        near: {$ref: "#/$defs/test"}
        at_most: {$ref: "#/$defs/test", required: [limit]}
        at_least: {$ref: "#/$defs/test", required: [limit]}
        ratio: {$ref: "#/$defs/test", required: [left, right, target, factor]}
        less: {$ref: "#/$defs/test", required: [left, right]}
        rises: {$ref: "#/$defs/test", required: [along]}
        falls: {$ref: "#/$defs/test", required: [along]}
      oneOf:
        - required: [holds, show, published]
        - required: [near]
        - required: [at_most, published]
        - required: [at_least, published]
        - required: [ratio, published]
        - required: [less, published]
        - required: [rises, published]
        - required: [falls, published]

$defs:
  test:
    type: object
    required: [figure]
    additionalProperties: false
    properties:
      figure: {type: string}
      left: {type: string}
      right: {type: string}
      along: {type: string}
      target: {type: [number, object], additionalProperties: {type: number}, description: "One, or one for each case."}
      limit: {type: number}
      factor: {type: number, minimum: 1}
      plus_minus: {type: number, minimum: 0}
      lower_is_better: {type: boolean}
      one_sided: {type: boolean}
