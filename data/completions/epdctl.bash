# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Bash completion. epdctl itself says what may come next, so this never falls behind its flags.

_epdctl() {
	local word candidate words=() candidates=()

	# Bash makes three words of --flag=value.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $word == = ]] || words+=("$word")
	done
	word=${COMP_WORDS[COMP_CWORD]}
	[[ $word != = ]] || word=

	mapfile -t candidates < <("${1/#\~/$HOME}" --complete "${words[@]}" "$word" 2>/dev/null)
	COMPREPLY=()
	if [[ ${candidates[0]-} == :files ]]; then
		compopt -o default
		return
	fi
	for candidate in "${candidates[@]%%$'\t'*}"; do
		[[ ${candidate,,} != "${word,,}"* ]] || COMPREPLY+=("$candidate")
	done
}

complete -F _epdctl epdctl
