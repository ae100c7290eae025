vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.roster", command = "setlocal filetype=roster" })
