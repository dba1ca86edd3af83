; Where several patterns match a node, the last one wins.

(identifier) @variable
(integer) @number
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
["cierto" "falso"] @boolean
"escribir" @function.builtin

["+" "*" "<" "==" "=" ".."] @operator
["(" ")" "[" "]"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter

; Names. Uses take the colour of their declaration through locals.scm.

(program name: (identifier) @module)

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

(ERROR "programa" . (identifier) @module)
(ERROR ["procedimiento" "funcion"] . (identifier) @function)
