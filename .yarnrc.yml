# The build runs its tools by their paths in node_modules, which Yarn does not make by default.
nodeLinker: node-modules
