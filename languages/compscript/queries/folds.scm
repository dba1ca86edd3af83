[(block) (switch_statement) (comment)] @fold
