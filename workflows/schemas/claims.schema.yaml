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
      required: [at, claim, data]
      additionalProperties: false
      properties:
        at: {type: string}
        claim: {type: string}
        published: {type: string}
        data: {type: string, pattern: "^(runs|levels|tables)/[a-z0-9-]+$"}
        rows: {type: string}
        needs: {type: string}
        cost: {type: string}
        each: {type: array, items: {type: string}}
        holds: {type: string}
        show: {type: string}
        near: {$ref: "#/$defs/test"}
        ratio: {$ref: "#/$defs/test", required: [left, right, target, factor]}
        less: {$ref: "#/$defs/test", required: [left, right]}
        rises: {$ref: "#/$defs/test", required: [along]}
        falls: {$ref: "#/$defs/test", required: [along]}
      oneOf:
        - required: [holds, show, published]
        - required: [near]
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
      target: {type: number}
      factor: {type: number, minimum: 1}
      plus_minus: {type: number, minimum: 0}
      lower_is_better: {type: boolean}
