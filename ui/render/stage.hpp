#pragma once

#include <QImage>

#include "ui/render/sketch.hpp"

class vtkAbstractContextItem;

namespace joinscope {

// The bridge between Qt and VTK. All views share one offscreen OpenGL context and get their frames
// as images. With an OpenGL widget, Qt would compose the whole window through OpenGL for every
// repaint, which software OpenGL cannot afford; this way shaders are also compiled only once, and
// a hidden view can be exported.

/// Without one there is no OpenGL either.
bool has_display();

/// Sets up OpenGL and compiles the shaders, so that no later frame has to. Throws Error, saying
/// what is missing, if there is no OpenGL 3.2.
void open_stage();
/// Whether VTK draws for this painter. Qt does for one that records, and where no display gives
/// OpenGL, as for an export on a server.
bool stage_serves(const QPainter& painter);

/// Has VTK draw `chart`, then the sketch's shapes. The image has the sketch's device size and pixel
/// ratio. Only for the GUI thread.
QImage render_scene(const Sketch& sketch, vtkAbstractContextItem* chart = nullptr);

}  // namespace joinscope
