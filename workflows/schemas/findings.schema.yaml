$schema: https://json-schema.org/draft/2020-12/schema
title: The findings behind the claims that do not reproduce, by their ids
type: object
additionalProperties:
  type: object
  required: [title, kind, account, shown_in]
  additionalProperties: false
  properties:
    title: {type: string}
    kind: {enum: [ours, text, implementation, unknown]}
    account: {type: string, description: "What the runs show, and no more."}
    shown_in:
      type: array
      minItems: 1
      items: {type: string, pattern: "^(table|figure)-[a-z0-9-]+$"}
