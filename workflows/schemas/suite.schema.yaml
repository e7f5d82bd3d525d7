$schema: https://json-schema.org/draft/2020-12/schema
title: A suite. Once released it never changes; a change is the next version, in a file of its own.
type: object
required: [summary, seeds, time_limit, memory_limit_gb, problems]
additionalProperties: false
properties:
  summary: {type: string}
  seeds: {type: integer, minimum: 1, description: The runs have the seeds 0 and up.}
  time_limit: {type: number, exclusiveMinimum: 0, description: Seconds a run.}
  memory_limit_gb: {type: number, exclusiveMinimum: 0}
  problems:
    type: array
    minItems: 1
    items:
      type: object
      required: [name, size]
      additionalProperties: false
      properties:
        name: {type: string}
        size: {type: integer}
        levels: {type: integer}
        electrons: {type: integer}
