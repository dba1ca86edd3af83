(vector_declaration type: (_) . (dimensions . "[" @brackets-after-type))

(parameter (dimensions . "[" @vector-parameter))

(dimensions size: (_) @size-on-the-left)
(dimensions columns: (_) @size-on-the-left)

; Any other chain is a syntax error, which the manifest catches.
(binary left: (unary operand: (binary operator: "^")) operator: "^" @chained-power)

((block) @empty-block (#match? @empty-block "^\\{\\s*\\}$"))
(case_clause !body) @empty-block
(default_clause !body) @empty-block

(program
  [
    (if_statement "if" @top-level-statement)
    (switch_statement "switch" @top-level-statement)
    (while_statement "while" @top-level-statement)
    (do_statement "do" @top-level-statement)
    (for_statement "for" @top-level-statement)
    (jump_statement jump: _ @top-level-statement)
    (return_statement "return" @top-level-statement)
  ])

((vector_declaration (dimensions) @_dimensions value: [(matrix_literal) (new_vector columns: (_))] @dimensions-differ)
  (#not-match? @_dimensions "\\]\\s*\\["))
((vector_declaration (dimensions) @_dimensions value: [(vector_literal) (native_call) (new_vector !columns)] @dimensions-differ)
  (#match? @_dimensions "\\]\\s*\\["))
