---@type vim.lsp.Config
return { cmd = { 'pl1', 'lsp' }, filetypes = { 'pl1unedes', 'carlos', 'compscript', 'olc' } }
