(program name: (identifier) @name) @definition.module

(constant_declaration name: (identifier) @name) @definition.constant

(type_declaration name: (identifier) @name) @definition.type

(variable_declaration name: (identifier) @name) @definition.variable

(procedure_declaration name: (identifier) @name) @definition.function

(function_declaration name: (identifier) @name) @definition.function

(call_statement name: (identifier) @name) @reference.call

(call_expression name: (identifier) @name) @reference.call

(variable_declaration type: (identifier) @name) @reference.type

(parameter_group type: (identifier) @name) @reference.type
