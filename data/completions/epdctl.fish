# SPDX-License-Identifier: MIT
# epdctl itself says what may come next, so this never falls behind its flags.

function __epdctl_candidates
    set -l before (commandline --current-process --tokenize --cut-at-cursor)[2..]
    set -l word (commandline --current-token --cut-at-cursor)
    if set -l parts (string match --regex -- '^(--[^=]+)=(.*)' "$word")
        set --append before $parts[2]
        set word $parts[3]
    end

    set -l candidates (epdctl --complete $before "$word" 2>/dev/null)
    if test "$candidates[1]" = :files
        set candidates (__fish_complete_path "$word")
    end
    if set --query parts[2]
        set candidates $parts[2]=$candidates
    end
    string join -- \n $candidates
end

complete --command epdctl --no-files --arguments '(__epdctl_candidates)'
