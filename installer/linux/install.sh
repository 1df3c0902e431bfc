#!/bin/sh
# Adds the application in this folder to the user's menu and PATH, and opens .gsdesk files with it.
# `./install.sh --remove` takes that back. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/gsdesk.desktop
icon=$data/icons/hicolor/scalable/apps/gsdesk.svg
mime=$data/mime/packages/gsdesk.xml
link=$HOME/.local/bin/gsdesk

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$mime" "$link"
    echo "Removed gsdesk from the menu. Delete $here to free its space."
else
    for file in "$entry" "$icon" "$mime" "$link"; do mkdir -p "$(dirname "$file")"; done
    cp "$here/gsdesk.svg" "$icon"
    cp "$here/gsdesk-mime.xml" "$mime"
    ln -sf "$here/gsdesk" "$link"
    { grep -v '^Exec=' "$here/gsdesk.desktop"; printf 'Exec="%s" %%f\n' "$link"; } > "$entry"
    echo "Installed. gsdesk is in the menu, and the command is $link."
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
