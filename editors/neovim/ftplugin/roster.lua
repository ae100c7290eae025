-- Attaches the buffer to `roster lsp`. One server does for all files.
vim.bo.commentstring = "# %s"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"

local config = { name = "roster", cmd = { vim.g.roster_path or "roster", "lsp" } }
if vim.lsp.start then
  vim.lsp.start(config, { reuse_client = function(client) return client.name == config.name end })
  return
end

-- Neovim 0.7 has no `vim.lsp.start`.
if not (vim.g.roster_client and vim.lsp.get_client_by_id(vim.g.roster_client)) then
  vim.g.roster_client = vim.lsp.start_client(config)
end
if vim.g.roster_client then vim.lsp.buf_attach_client(0, vim.g.roster_client) end
