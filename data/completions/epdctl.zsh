#compdef epdctl
# SPDX-License-Identifier: MIT
# epdctl itself says what may come next, so this never falls behind its flags.

local -a before candidates
before=("${(@Q)words[2,CURRENT-1]}")
compset -P 1 '--[^=]#=' && before+=("${IPREFIX%=}")

candidates=(${(f)"$(${(Q)~words[1]} --complete "${before[@]}" "$PREFIX" 2>/dev/null)"})
if [[ $candidates[1] == :files ]]; then
	_files
else
	candidates=("${(@)candidates/$'\t'/:}")
	_describe epdctl candidates -M 'm:{a-zA-Z}={A-Za-z}'
fi
