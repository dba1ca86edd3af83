-- Neovim takes `.pl1` for PL/I unless told otherwise.
vim.filetype.add({ extension = { pl1 = 'pl1unedes' } })
vim.treesitter.language.register('pl1', 'pl1unedes')
vim.api.nvim_set_hl(0, '@error.pl1', { link = 'DiagnosticError', default = true })
vim.api.nvim_set_hl(0, '@lsp.type.invalid.pl1unedes', { link = 'DiagnosticError', default = true })
vim.api.nvim_set_hl(0, '@lsp.typemod.variable.readonly.pl1unedes', { link = '@constant', default = true })
vim.lsp.enable('pl1')
