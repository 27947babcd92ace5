# shellcheck shell=bash
# Completion for undular. Commands, options and examples come from the program itself.
_undular() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help | awk '/^  [a-z]/ { print $1 }')"
    elif [[ $word == -* ]]; then
        choices="--help $("$program" "$command" --help 2>/dev/null | awk '/^  --/ { print $1 }')"
    elif [[ $previous == example ]]; then
        choices=$("$program" example | awk '{ print $1 }')
    elif [[ $previous == user ]]; then
        choices=$("$program" user --help | awk '/^  [a-z]/ { print $1 }')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _undular undular
