; With nvim-treesitter's capture names.

([
  (program)
  (constant_section)
  (type_section)
  (variable_section)
  (subprogram_section)
  (procedure_declaration)
  (function_declaration)
  (if_statement)
  (for_statement)
] @indent.begin
  (#set! indent.immediate 1))

["comienzo" "fin" "sino"] @indent.branch

(comment) @indent.auto
