# Completion of sextant, sextantd and sextant-worker, for bash; in zsh, run bashcompinit first.
# Commands and options are read from --help, so they are those of the installed release.

_sextant_options() {
  "$@" --help 2>/dev/null | sed -n 's/^  \(-[a-z],\)\{0,1\}\(--[a-z-]*\).*/\2/p'
}

_sextant_commands() {
  "$1" --help 2>/dev/null | sed -n '/^Example/q; s/^  \([a-z][a-z-]*\)  .*/\1/p'
}

_sextant_campaigns() {
  local i folder=()
  for ((i = 1; i + 1 < COMP_CWORD; i++)); do
    [[ ${COMP_WORDS[i]} != --dir ]] || folder=(--dir "${COMP_WORDS[i + 1]}")
  done
  "$1" list "${folder[@]}" --json 2>/dev/null | grep -o '"name":"[^"]*","state"' | cut -d'"' -f4
}

_sextant_words() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
  if [[ ${program##*/} != sextant ]]; then
    [[ $word != -* ]] || _sextant_options "$program"
  elif ((COMP_CWORD == 1)); then
    _sextant_commands "$program"
  elif [[ $word == -* ]]; then
    _sextant_options "$program" "$command"
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} != -* ]] &&
    "$program" "$command" --help 2>/dev/null | grep -q '^  NAME'; then
    _sextant_campaigns "$program"
  fi
}

# Matched here rather than by compgen, which would expand what a campaign's name holds.
_sextant() {
  local candidate
  COMPREPLY=()
  while IFS= read -r candidate; do
    [[ $candidate != "${COMP_WORDS[COMP_CWORD]}"* ]] || COMPREPLY+=("$(printf %q "$candidate")")
  done < <(_sextant_words)
}

complete -o default -F _sextant sextant sextantd sextant-worker
