# Bash completion for joinscope and joinscope-cli. It asks the program's own --help.

# _joinscope_help PROGRAM [COMMAND...]: from 2.5 on, CLI11 indents the flags further.
_joinscope_help() {
  "$@" --help 2>/dev/null | sed 's/^ \{10\}--/  --/; s/^\(  -[^ ]*,\) *--/\1--/'
}

_joinscope_commands() {
  sed -n '/^[a-z ]*commands:/I,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$1"
}

# _joinscope_values HELP FLAG: what the flag accepts, where the help lists it.
_joinscope_values() {
  if [[ $2 =~ ^--(method|methods|baseline)$ ]]; then
    sed -n '/^  --method /,/^  -/s/.*  \([a-z][a-z-]*\): .*/\1/p' <<<"$1" |
      if [[ $2 == --baseline ]]; then grep -vx auto; else cat; fi
  elif [[ $2 =~ ^--[a-z-]+$ ]]; then
    # A correction for one side takes what the one for both does.
    local flag=${2/#--data-/--}
    sed -n "s/^  ${flag/#--queries-/--} [^ {]*{\([^}]*\)}.*/\1/p" <<<"$1" | tr , ' '
  fi
}

_joinscope() {
  local program=${1/#\~/$HOME} current=$2 previous=$3 help word words commands=()
  help=$(_joinscope_help "$program")
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    _joinscope_commands "$help" | grep -qxF -- "$word" || break
    commands+=("$word")
    help=$(_joinscope_help "$program" "${commands[@]}")
  done
  if [[ $current == -* ]]; then
    words=$(sed -n 's/^  \(-.,\)\{0,1\}\(--[a-z0-9-]*\).*/\2/p' <<<"$help")
  else
    words="$(_joinscope_values "$help" "$previous") $(_joinscope_commands "$help")"
  fi
  # With nothing to offer, the shell completes file names.
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _joinscope joinscope joinscope-cli
