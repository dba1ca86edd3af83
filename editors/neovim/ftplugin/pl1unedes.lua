vim.bo.commentstring = '# %s'

--- Compiles the checkout's parser into Neovim's cache, unless it is there and up to date.
---@return string path
local function parser()
  local here = assert(vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2)))
  local src = vim.fs.normalize(here .. '/../../../../tree-sitter-pl1/src')
  local sources = { src .. '/parser.c', src .. '/scanner.c' }
  local library = vim.fn.stdpath('cache') .. '/pl1.so'
  if vim.fn.getftime(library) < math.max(vim.fn.getftime(sources[1]), vim.fn.getftime(sources[2])) then
    vim.fn.mkdir(vim.fs.dirname(library), 'p')
    local built = vim.system({ 'cc', '-shared', '-fPIC', '-Os', '-I', src, '-o', library, unpack(sources) }):wait()
    assert(built.code == 0, built.stderr)
  end
  return library
end

local ready, problem = pcall(function()
  assert(vim.treesitter.language.add('pl1', { path = parser() }))
  vim.treesitter.start()
end)
if ready then
  vim.wo[0][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
  vim.wo[0][0].foldmethod = 'expr'
  vim.wo[0][0].foldlevel = 99
else
  vim.notify('PL1UnedES: colours come from pl1 lsp alone: ' .. tostring(problem), vim.log.levels.WARN)
end
