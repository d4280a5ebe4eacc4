# shellcheck shell=sh
# Leaves one file in the spool for one agent event. The installed hook line sources this file with
# its output discarded, so `cat` is the only program that an event starts.
#
#   $1  Beckon's data folder    $2  the agent's name    $3  its pid, if it names one
#   $4… NAME=VALUE pairs that the agent's adapter asked for. BECKON_HOLD=NAME, first, asks to wait for an answer.
#
# A file is NUL-terminated fields: the format, the agent, the pid, the variables, an empty field and
# the payload. The last NUL marks it complete, which is cheaper than a rename.

home=$1 spool=$1/spool agent=$2 pid=${3:-$PPID}
shift 3
umask 077
set -C

# The answer comes through a pipe, opened before the daemon hears of it. Opening it both ways first never blocks.
pipe=
if [ "${1%%=*}" = BECKON_HOLD ] && read -r daemon _ <"$home/daemon.pid" && kill -0 "$daemon"; then
  pipe=$home/held/${1#*=}
  # shellcheck disable=SC2094 # one pipe, both ends
  if mkfifo "$pipe"; then exec 4<>"$pipe" 5<"$pipe" 4>"$pipe"; else pipe=; fi
fi

copy=0
while [ -e "$spool/$$.$copy" ]; do copy=$((copy + 1)); done

# Only variables that identify a terminal are listed: the environment also holds API keys.
# On failure the hook line drains standard input, so the agent's write never breaks.
{
  printf '%s\0' beckon-event-1 "$agent" "$pid" "$@" \
    "TERM_PROGRAM=$TERM_PROGRAM" "TERMINAL_EMULATOR=$TERMINAL_EMULATOR" \
    "TMUX=$TMUX" "TMUX_PANE=$TMUX_PANE" "STY=$STY" "WINDOW=$WINDOW" "SCREENDIR=$SCREENDIR" \
    "ZELLIJ_SESSION_NAME=$ZELLIJ_SESSION_NAME" "ZELLIJ_PANE_ID=$ZELLIJ_PANE_ID" \
    "ITERM_SESSION_ID=$ITERM_SESSION_ID" "KITTY_LISTEN_ON=$KITTY_LISTEN_ON" "WARP_FOCUS_URL=$WARP_FOCUS_URL" \
    "WEZTERM_PANE=$WEZTERM_PANE" "WEZTERM_UNIX_SOCKET=$WEZTERM_UNIX_SOCKET" \
    "CMUX_WORKSPACE_ID=$CMUX_WORKSPACE_ID" "CMUX_SURFACE_ID=$CMUX_SURFACE_ID" "CMUX_SOCKET_PATH=$CMUX_SOCKET_PATH" \
    "DISPLAY=$DISPLAY" "XAUTHORITY=$XAUTHORITY" "WINDOWID=$WINDOWID" "ALACRITTY_WINDOW_ID=$ALACRITTY_WINDOW_ID" \
    "WAYLAND_DISPLAY=$WAYLAND_DISPLAY" "SWAYSOCK=$SWAYSOCK" \
    '' && cat && printf '\0'
} >"$spool/$$.$copy" || return 0

# The daemon has two seconds to take the pipe over. Once neither it nor the timer holds it, the read ends.
if [ "$pipe" ]; then
  sleep 2 3>&- 5<&- &
  exec 4>&-
  seen='' left=0
  until IFS= read -r answer <&5; do
    # A daemon that has gone leaves its pid, and the seconds to wait for the next one. Half an answer ends the wait.
    if [ -z "$answer" ] && kill -0 "$pid" && read -r patience keeper <"$pipe.kept"; then
      [ "$keeper" = "$seen" ] || seen=$keeper left=$patience
      left=$((left - 1))
      # Signal 0 also finds an agent that has died and that nothing has reaped.
      if [ $((left % 5)) = 0 ]; then case $(ps -o stat= -p "$pid") in *Z*) left=-1 ;; esac; fi
      [ "$left" -ge 0 ] && sleep 1 3>&- 5<&- && continue
    fi
    answer=
    break
  done
  [ "$answer" ] && printf '%s\n' "$answer" >&3
  rm -f "$pipe.kept" "$pipe"
  exit 0
fi

# With no daemon to empty the spool, about one event in 61 trims it to the newest 2,000 files or 32 MB.
if [ $(($$ % 61)) = 0 ] && cd "$spool" && set -- * && [ $# -gt 16 ]; then
  # shellcheck disable=SC2012 # the names are digits and a dot
  ls -lnt | awk '$NF ~ /^[0-9.]+$/ && /^-/ { if (++files > 2000 || bytes > 32000000) print $NF; bytes += $5 }' |
    xargs rm -f
fi
exit 0
