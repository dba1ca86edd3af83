(definitions (identifier) @name) @definition.variable

(definitions (array_definition name: (identifier) @name)) @definition.variable
