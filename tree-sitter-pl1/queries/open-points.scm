; Constructs on which careful readers of the specification may differ. Each capture is named for an
; open point of language.toml. A match counts when all its captures come before the first error, so
; each pattern captures up to the token at which a stricter compiler would stop.

(if_statement !consequence !alternative "fin" @empty-branch)
(if_statement !consequence alternative: (else_clause "sino" @empty-branch))
(if_statement alternative: (else_clause !body) "fin" @empty-branch)
(for_statement !body "fin" @empty-branch)

((return_statement "devolver" @return-outside-function)
  (#not-directly-in? @return-outside-function function_declaration procedure_declaration))

(parameter_group !mode type: (identifier) @vector-by-value)

; Literals are matched as text, to see through any depth of parentheses. JavaScript reads these
; patterns too, and has no (?i).

((write_statement argument: (_) @write-boolean ")" @write-boolean.end)
  (#match? @write-boolean "^[(\\s]*([cC][iI][eE][rR][tT][oO]|[fF][aA][lL][sS][oO])[)\\s]*$"))

([
  (binary_expression left: (_) @wrong-type-literal operator: ["+" "*" "<" "=="] @wrong-type-literal.end)
  (binary_expression operator: ["+" "*" "<" "=="] right: (_) @wrong-type-literal)
  (index_expression index: (_) @wrong-type-literal)
  (for_statement from: (_) @wrong-type-literal)
  (for_statement to: (_) @wrong-type-literal)
] (#match? @wrong-type-literal "^[(\\s]*([cC][iI][eE][rR][tT][oO]|[fF][aA][lL][sS][oO])[)\\s]*$"))

([
  (binary_expression left: (_) @wrong-type-literal operator: "y" @wrong-type-literal.end)
  (binary_expression operator: "y" right: (_) @wrong-type-literal)
  (unary_expression operand: (_) @wrong-type-literal)
  (if_statement condition: (_) @wrong-type-literal "entonces" @wrong-type-literal.end)
] (#match? @wrong-type-literal "^[(\\s]*[0-9]+[)\\s]*$"))

; The specification asks for a logical expression in `si`, and arithmetic ones in `para` and `[ ]`.

(if_statement
  condition: [
    (binary_expression operator: ["+" "*"])
    (parenthesized_expression (binary_expression operator: ["+" "*"]))
  ]
  "entonces" @wrong-type-operation)

(for_statement
  [
    (unary_expression operator: _ @wrong-type-operation)
    (binary_expression operator: ["y" "<" "=="] @wrong-type-operation)
    (parenthesized_expression (binary_expression operator: ["y" "<" "=="] @wrong-type-operation))
  ])

(index_expression
  [
    (unary_expression operator: _ @wrong-type-operation)
    (binary_expression operator: ["y" "<" "=="] @wrong-type-operation)
    (parenthesized_expression (binary_expression operator: ["y" "<" "=="] @wrong-type-operation))
  ])
