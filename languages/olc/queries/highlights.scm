(identifier) @variable
[(integer) (decimal)] @number
[(string) (character)] @string
(comment) @comment
[(unterminated_string) (stray_token)] @error

[
  "BEGIN" "BREAK" "CASE" "CONTINUE" "DO" "ELSE" "ELSEIF" "END" "FOR" "IF" "OF" "PROCEDURE" "PROGRAM" "REPEAT"
  "RETURN" "SELECT" "THEN" "TO" "UNTIL" "USES" "VAR" "WHILE"
] @keyword
["INT" "DOUBLE" "STRING" "CHAR" "BOOL"] @type.builtin
["true" "false"] @boolean
["OUT" "GRAF"] @function.builtin

[":=" "+" "-" "*" "/" "^" "++" "--" "==" "!=" "<" "<=" ">" ">=" "!" "!!" "&&" "||"] @operator
["(" ")" "[" "]"] @punctuation.bracket
["," ";" ":"] @punctuation.delimiter

(program name: (identifier) @module)
(uses name: (identifier) @module)
(parameter name: (identifier) @variable.parameter)
(procedure name: (identifier) @function)
(call name: (identifier) @function.call)
