vim.bo.commentstring = '# %s'

local here = assert(vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2)))
local grammar = vim.fs.normalize(here .. '/../../../../tree-sitter-pl1')

--- Compiles the checkout's parser into Neovim's cache, unless it is there and up to date.
---@return string path
local function parser()
  local src = grammar .. '/src'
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
  for _, name in ipairs({ 'folds', 'highlights', 'indents', 'locals', 'tags' }) do
    local query = vim.fn.readfile(grammar .. '/queries/' .. name .. '.scm')
    vim.treesitter.query.set('pl1', name, table.concat(query, '\n'))
  end
  vim.treesitter.start()
end)
if ready then
  vim.wo[0][0].foldexpr = 'v:lua.vim.treesitter.foldexpr()'
  vim.wo[0][0].foldmethod = 'expr'
  vim.wo[0][0].foldlevel = 99
else
  vim.notify('PL1UnedES: colours come from pl1 lsp alone: ' .. tostring(problem), vim.log.levels.WARN)
end
