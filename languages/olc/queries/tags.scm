(program name: (identifier) @name) @definition.module

(procedure name: (identifier) @name) @definition.function

(variable_declaration name: (identifier) @name) @definition.variable

(matrix_declaration name: (identifier) @name) @definition.variable
