-- Neovim takes `.pl1` for PL/I unless told otherwise.
local filetypes = { pl1 = 'pl1unedes', carlos = 'carlos', cst = 'compscript', olc = 'olc' }
vim.filetype.add({ extension = filetypes })
vim.treesitter.language.register('pl1', 'pl1unedes')
vim.api.nvim_set_hl(0, '@error.pl1', { link = 'DiagnosticError', default = true })
for _, filetype in pairs(filetypes) do
  vim.api.nvim_set_hl(0, '@lsp.type.invalid.' .. filetype, { link = 'DiagnosticError', default = true })
  vim.api.nvim_set_hl(0, '@lsp.typemod.variable.readonly.' .. filetype, { link = '@constant', default = true })
end
vim.lsp.enable('pl1')
