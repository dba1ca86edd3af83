[
  (program)
  (procedure_declaration)
  (function_declaration)
] @local.scope

(constant_declaration name: (identifier) @local.definition)
(type_declaration name: (identifier) @local.definition)
(variable_declaration name: (identifier) @local.definition)
(parameter_group name: (identifier) @local.definition)

; A called name is not a reference: subprograms are not among the definitions above.
(assignment_statement target: (identifier) @local.reference)
(for_statement index: (identifier) @local.reference)
(index_expression name: (identifier) @local.reference)
(_expression/identifier) @local.reference
