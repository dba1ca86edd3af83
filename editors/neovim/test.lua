-- nvim --headless --clean -l editors/neovim/test.lua, from the checkout, with pl1 on the PATH.
local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. ' is not ' .. vim.inspect(expected))
end

same(vim.filetype.match({ filename = 'a.pl1' }), 'pli')
vim.opt.runtimepath:prepend(vim.fn.getcwd() .. '/editors/neovim')
vim.cmd('runtime plugin/pl1.lua')
vim.cmd('filetype plugin on')

local file = vim.fn.tempname() .. '.pl1'
vim.fn.writefile({
  'PROGRAMA p:\r',
  'constantes tope = 3;\r',
  'comienzo\r',
  '  si x < TOPE entonces:\r',
  '    escribir("ñ😀"); x = 007;\r',
  '  fin si;\r',
  'fin.\r',
}, file)
vim.cmd.edit(file)
same(vim.bo.filetype, 'pl1unedes')

local function capture(row, column)
  vim.treesitter.get_parser():parse()
  local captures = vim.treesitter.get_captures_at_pos(0, row, column)
  return captures[#captures].capture
end
same(
  { capture(0, 0), capture(1, 11), capture(4, 4), capture(4, 28) },
  { 'keyword', 'constant', 'function.builtin', 'error' }
)
for _, name in ipairs({ 'folds', 'indents', 'locals', 'tags' }) do
  assert(#vim.treesitter.query.get('pl1', name).captures > 0)
end

assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 1 end), 'no diagnostic came')
local diagnostic = vim.diagnostic.get(0)[1]
local text = vim.api.nvim_buf_get_text(0, diagnostic.lnum, diagnostic.col, diagnostic.end_lnum, diagnostic.end_col, {})
same(text, { '007' })

vim.api.nvim_buf_set_text(0, 4, diagnostic.col, 4, diagnostic.end_col, { '7' })
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), 'the diagnostic stayed')
assert(vim.wait(60000, function()
  local token = (vim.lsp.semantic_tokens.get_at_pos(0, 3, 9) or {})[1]
  return token ~= nil and token.modifiers.readonly == true
end), 'TOPE was not marked as a constant')
vim.cmd('normal! zx')
same({ vim.fn.foldlevel(1), vim.fn.foldlevel(5) > 0 }, { 0, true })

-- Each of the other languages: a program that starts with a keyword, and how many errors it shows.
for extension, case in pairs({
  carlos = { program = "program { print('a') $ $ }", errors = 1 },
  cst = { program = 'if (true) { int a = ; int b = ; }', errors = 2 },
  olc = { program = 'PROGRAM p; $', errors = 2 },
}) do
  local other = vim.fn.tempname() .. '.' .. extension
  vim.fn.writefile({ case.program }, other)
  vim.cmd('hide edit ' .. vim.fn.fnameescape(other))
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), 'no diagnostic came for ' .. extension)
  same({ extension, #vim.diagnostic.get(0) }, { extension, case.errors })
  assert(vim.wait(60000, function()
    local token = (vim.lsp.semantic_tokens.get_at_pos(0, 0, 0) or {})[1]
    return token ~= nil and token.type == 'keyword'
  end), 'no colours came for ' .. extension)
end
print('neovim: ok\n')
