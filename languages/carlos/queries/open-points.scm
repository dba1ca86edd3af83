(assignment target: (element) value: (array_literal "[" @list-into-element))
