(identifier) @variable
(number) @number
(string) @string
[(unterminated_string) (stray_operator)] @error

["program" "title" "def" "array" "if" "else" "while"] @keyword
["read" "print" "pot" "root"] @function.builtin

["=" "+" "-" "*" "/" "<" ">" "<=" ">=" "==" "<>" "!" "&" "|"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";"] @punctuation.delimiter
