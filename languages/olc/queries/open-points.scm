(case_clause value: [(identifier) (element) (call) (parenthesized) (unary) (binary)] @case-value)

((procedure body: (block) @empty-procedure) (#match? @empty-procedure "^BEGIN\\s+END$"))

(binary
  left: (binary operator: ["==" "!=" "<" "<=" ">" ">="])
  operator: ["==" "!=" "<" "<=" ">" ">="] @chained-comparison)

(matrix_declaration size: (_) @subscript-form)
(element index: (_) @subscript-form)
