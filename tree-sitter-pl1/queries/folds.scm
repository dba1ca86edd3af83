[
  (constant_section)
  (type_section)
  (variable_section)
  (subprogram_section)
  (procedure_declaration)
  (function_declaration)
  (if_statement)
  (else_clause)
  (for_statement)
] @fold

(program body: (block) @fold)
