#!/bin/sh
# Opens the window with the OpenGL renderer, Qt plugins and fonts that lie in this folder.
top=$(dirname "$(dirname "$(readlink -f "$0")")")
export __GLX_VENDOR_LIBRARY_NAME=mesa LIBGL_ALWAYS_SOFTWARE=1 LIBGL_DRIVERS_PATH="$top/lib/dri"
export FONTCONFIG_FILE="$top/share/fonts/fonts.conf"
# Dead keys need this table.
[ -d /usr/share/X11/locale ] || export XCOMPOSEFILE="$top/share/X11/locale/en_US.UTF-8/Compose"
# These would name the plugins and drivers of another Qt or Mesa.
unset QT_PLUGIN_PATH QT_QPA_PLATFORM_PLUGIN_PATH QT_QPA_PLATFORMTHEME QT_STYLE_OVERRIDE
unset QT_XCB_GL_INTEGRATION GALLIUM_DRIVER MESA_LOADER_DRIVER_OVERRIDE
exec "$top/libexec/joinscope" "$@"
