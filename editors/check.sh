#!/usr/bin/env bash
# Runs the language server under Neovim, then tests and packages the VS Code extension.
# Usage: editors/check.sh PATH_OF_ROSTER
set -euo pipefail
roster="$(realpath "${1:?name the roster program}")"
cd "$(dirname "$0")"
editors="$PWD"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

cd "$scratch"
ROSTER="$roster" PLUGIN="$editors/neovim" XDG_CACHE_HOME="$scratch" XDG_STATE_HOME="$scratch" \
    timeout 300 nvim --headless --clean -n \
    --cmd 'lua vim.g.roster_path = vim.env.ROSTER; vim.opt.runtimepath:append(vim.env.PLUGIN)' \
    -c 'lua dofile(vim.env.PLUGIN .. "/session.lua")' -c 'cquit!' </dev/null

cd "$editors/vscode"
if ! node -e 'process.exit(+(parseInt(process.versions.node) < 20))' 2>/dev/null; then
    echo "Skipping the VS Code extension: it needs Node.js 20 or later"
    exit
fi
if grep -q '"resolved"' package-lock.json; then
    echo "package-lock.json names a registry; write it again with this folder's .npmrc" >&2
    exit 1
fi
npm ci --ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error
npm test
npm run package 2>&1 | tee "$scratch/package.log"
if grep -qiE "warning|is large" "$scratch/package.log"; then
    echo "The extension must package without a warning" >&2
    exit 1
fi
