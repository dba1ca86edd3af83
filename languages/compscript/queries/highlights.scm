(identifier) @variable
[(integer) (decimal)] @number
[(string_literal) (character)] @string
(comment) @comment
[(unterminated_string) (unterminated_comment) (stray_token)] @error

["break" "case" "continue" "default" "do" "else" "for" "if" "new" "return" "run" "switch" "while"] @keyword
["int" "double" "boolean" "char" "string" "void"] @type.builtin
["true" "false"] @boolean
["print" "println" "tolower" "toupper" "round" "length" "typeof" "tostring" "tochararray"] @function.builtin

["=" "+" "-" "*" "/" "%" "^" "++" "--" "==" "!=" "<" "<=" ">" ">=" "!" "&&" "||" "?"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":"] @punctuation.delimiter

(parameter name: (identifier) @variable.parameter)
(function_declaration name: (identifier) @function)
(call name: (identifier) @function.call)
