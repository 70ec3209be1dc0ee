#!/bin/sh
# Cancel the jobs whose ids are the arguments.
for id; do
    case $id in *\;*) scancel --clusters="${id#*;}" "${id%%;*}" ;; *) scancel "$id" ;; esac
done
