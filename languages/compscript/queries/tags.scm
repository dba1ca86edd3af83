(function_declaration name: (identifier) @name) @definition.function

(declaration name: (identifier) @name) @definition.variable

(vector_declaration name: (identifier) @name) @definition.variable
