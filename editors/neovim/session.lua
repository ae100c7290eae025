-- A session in Neovim with the plugin of this folder. `../check.sh` runs it in an empty folder.
local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), "gave up waiting for " .. what)
end

local function equal(found, expected)
  assert(vim.deep_equal(found, expected), vim.inspect(found) .. " is not " .. vim.inspect(expected))
end

local function line(number)
  return vim.fn.getline(number or ".")
end

local function move_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, "there is no " .. text)
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))
  return reply.result
end

local function problems(count)
  wait_for(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
  return vim.diagnostic.get(0)
end

local function jump(from, file)
  move_to(from)
  vim.lsp.buf.definition()
  wait_for(file, function() return vim.fn.expand("%:t") == file end)
end

local function session()
  vim.fn.writefile({ "## Nights come in blocks.", "rule blocks(most: Int) { require run(work) <= most }" }, "house.roster")
  vim.cmd("edit my\\ ward\\ é.roster")
  local model = vim.api.nvim_get_current_buf()
  vim.fn.setline(1, {
    "use std.ward",
    'use "house.roster"',
    "horizon 2027-03-01..2027-03-07",
    "shift Night",
    'staff "Zoë 😀"',
    'for "Zoë 😀" {apply house.blocks(3);forbid Nigt}',
    "for everyone { apply ward.complete_weekends }",
  })
  local problem = problems(1)[1]
  equal(line(problem.lnum + 1):sub(problem.col + 1, problem.end_col), "Nigt")
  assert(problem.message:find("did you mean `Night`", 1, true), problem.message)
  vim.cmd("%s/Nigt/Night/")
  problems(0)

  move_to("blocks")
  equal(ask("hover").contents.value, "```roster\nrule blocks(most: Int)\n```\n\nNights come in blocks.")

  local format = vim.lsp.buf.format or function() vim.lsp.buf.formatting_sync(nil, 60000) end
  format({ timeout_ms = 60000 })
  equal(line(6), 'for "Zoë 😀" { apply house.blocks(3); forbid Night }')
  equal(vim.fn.line("$"), 7)

  jump("complete_weekends", "ward.roster")
  equal(vim.fn.expand("<cword>"), "complete_weekends")
  vim.api.nvim_set_current_buf(model)
  jump("blocks", "house.roster")
  equal({ vim.fn.line("."), vim.fn.expand("<cword>") }, { 2, "blocks" })

  -- The library's change is not saved, yet the model sees it.
  vim.cmd("%s/rule blocks/rule runs/")
  vim.api.nvim_set_current_buf(model)
  assert(problems(1)[1].message:find("there is no rule `blocks`", 1, true))

  vim.fn.append("$", 'for "Zoë 😀" { apply house.r')
  vim.cmd("normal! G$")
  local items = ask("completion")
  equal(#items, 1)
  vim.lsp.util.apply_text_edits({ items[1].textEdit }, model, "utf-16")
  equal(line("$"), 'for "Zoë 😀" { apply house.runs')
end

local passed, reason = xpcall(session, debug.traceback)
io.stdout:write(passed and "Neovim: the session went as it should\n" or reason .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
