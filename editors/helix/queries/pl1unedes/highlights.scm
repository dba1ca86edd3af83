; tree-sitter-pl1/queries/highlights.scm, with Helix's names for numbers, booleans and modules. A test keeps the two alike.

; Where several patterns match a node, the last one wins.

(identifier) @variable
(integer) @constant.numeric
(string) @string
(comment) @comment

[
  (invalid_character)
  (malformed_identifier)
  (malformed_number)
  (unterminated_string)
] @error

; Words are captured as tokens, not through their parents, so that they keep their colour in a half-typed program.

[
  "programa" "constantes" "tipos" "variables" "subprogramas" "comienzo" "fin"
  "procedimiento" "funcion" "var" "devolver" "vector" "de"
  "si" "entonces" "sino" "para" "en" "y" "no"
] @keyword

["entero" "booleano"] @type.builtin
["cierto" "falso"] @constant.builtin.boolean
"escribir" @function.builtin

["+" "*" "<" "==" "=" ".."] @operator
["(" ")" "[" "]"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter

; Names. Uses take the colour of their declaration through locals.scm.

(program name: (identifier) @namespace)

(constant_declaration name: (identifier) @constant)
(vector_type low: (identifier) @constant)
(vector_type high: (identifier) @constant)

(type_declaration name: (identifier) @type)
(variable_declaration type: (identifier) @type)
(parameter_group type: (identifier) @type)

(parameter_group name: (identifier) @variable.parameter)

(procedure_declaration name: (identifier) @function)
(function_declaration name: (identifier) @function)
(call_statement name: (identifier) @function.call)
(call_expression name: (identifier) @function.call)

(ERROR "programa" . (identifier) @namespace)
(ERROR ["procedimiento" "funcion"] . (identifier) @function)

; Right after an error, a reserved word may be read as a name. Editors' dialects share no flag for letter case.

((identifier) @keyword
  (#match? @keyword "^([cC][oO][nN][sS][tT][aA][nN][tT][eE][sS]|[tT][iI][pP][oO][sS]|[vV][aA][rR][iI][aA][bB][lL][eE][sS]|[sS][uU][bB][pP][rR][oO][gG][rR][aA][mM][aA][sS]|[cC][oO][mM][iI][eE][nN][zZ][oO]|[fF][iI][nN]|[pP][rR][oO][cC][eE][dD][iI][mM][iI][eE][nN][tT][oO]|[fF][uU][nN][cC][iI][oO][nN]|[vV][aA][rR]|[dD][eE][vV][oO][lL][vV][eE][rR]|[vV][eE][cC][tT][oO][rR]|[dD][eE]|[sS][iI]|[eE][nN][tT][oO][nN][cC][eE][sS]|[sS][iI][nN][oO]|[pP][aA][rR][aA]|[eE][nN]|[yY]|[nN][oO])$"))
((identifier) @type.builtin
  (#match? @type.builtin "^([eE][nN][tT][eE][rR][oO]|[bB][oO][oO][lL][eE][aA][nN][oO])$"))
((identifier) @constant.builtin.boolean
  (#match? @constant.builtin.boolean "^([cC][iI][eE][rR][tT][oO]|[fF][aA][lL][sS][oO])$"))
((identifier) @function.builtin
  (#match? @function.builtin "^([eE][sS][cC][rR][iI][bB][iI][rR])$"))
