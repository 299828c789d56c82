#include "ui/render/stage.hpp"

#include <vtkAbstractContextItem.h>
#include <vtkCellArray.h>
#include <vtkChartXY.h>
#include <vtkContextActor.h>
#include <vtkContextScene.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper2D.h>
#include <vtkRenderer.h>
#include <vtkTexture.h>
#include <vtkTexturedActor2D.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>

#include <QCoreApplication>
#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <algorithm>
#include <cstring>
#include <memory>
#include <numeric>

#include "core/support/error.hpp"
#include "ui/render/drawing.hpp"
#include "ui/render/sprite_atlas.hpp"

namespace joinscope {
namespace {

/// Coloured triangles with one texture.
class TriangleBatch {
 public:
  TriangleBatch() {
    mapper_->SetColorModeToDirectScalars();
    texture_->SetColorModeToDirectScalars();
    texture_->InterpolateOn();
    texture_->RepeatOff();
    texture_->EdgeClampOn();
    actor_->SetMapper(mapper_);
    actor_->SetTexture(texture_);
  }

  [[nodiscard]] vtkProp* prop() const { return actor_; }

  /// White, with the opacities of an image of Format_Alpha8.
  void set_texture(const QImage& image) {
    if (std::exchange(texture_key_, image.cacheKey()) == image.cacheKey()) return;
    vtkNew<vtkImageData> pixels;
    pixels->SetDimensions(image.width(), image.height(), 1);
    pixels->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
    auto* out = static_cast<uchar*>(pixels->GetScalarPointer());
    const uchar* in = image.constBits();
    const auto bytes = static_cast<std::size_t>(image.sizeInBytes());
    std::memset(out, 255, 4 * bytes);
    for (std::size_t i = 0; i < bytes; ++i) out[4 * i + 3] = in[i];
    texture_->SetInputData(pixels);
  }

  void set_vertices(const std::vector<Sketch::Vertex>& vertices) {
    actor_->SetVisibility(vertices.empty() ? 0 : 1);
    const auto count = static_cast<vtkIdType>(vertices.size());
    vtkNew<vtkFloatArray> positions;
    vtkNew<vtkFloatArray> texels;
    vtkNew<vtkUnsignedCharArray> colours;
    vtkNew<vtkTypeInt32Array> corners;
    float* position = allocate(*positions, 3, count);
    float* texel = allocate(*texels, 2, count);
    uchar* colour = allocate(*colours, 4, count);
    for (const Sketch::Vertex& vertex : vertices) {
      std::memcpy(position, &vertex.position, sizeof vertex.position);
      position[2] = 0;
      std::memcpy(texel, &vertex.texture, sizeof vertex.texture);
      std::memcpy(colour, &vertex.colour, sizeof vertex.colour);
      position += 3;
      texel += 2;
      colour += 4;
    }
    int* corner = allocate(*corners, 1, count);
    std::iota(corner, corner + count, 0);

    vtkNew<vtkPoints> points;
    points->SetData(positions);
    vtkNew<vtkCellArray> triangles;
    triangles->SetData(3, corners);
    vtkNew<vtkPolyData> mesh;
    mesh->SetPoints(points);
    mesh->SetPolys(triangles);
    mesh->GetPointData()->SetTCoords(texels);
    mesh->GetPointData()->SetScalars(colours);
    mapper_->SetInputData(mesh);
  }

 private:
  template <class Array>
  static typename Array::ValueType* allocate(Array& array, int components, vtkIdType count) {
    array.SetNumberOfComponents(components);
    array.SetNumberOfTuples(count);
    return array.GetPointer(0);
  }

  vtkNew<vtkPolyDataMapper2D> mapper_;
  vtkNew<vtkTexture> texture_;
  vtkNew<vtkTexturedActor2D> actor_;
  qint64 texture_key_ = 0;
};

/// Current from its construction on.
class OffscreenContext {
 public:
  OffscreenContext() {
    QSurfaceFormat format;
    format.setRenderableType(QSurfaceFormat::OpenGL);
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    context_.setFormat(format);
    // Without GLX, Qt falls back on EGL, which this VTK cannot use.
    const bool created = context_.create() && context_.format().version() >= std::pair(3, 2) &&
                         context_.nativeInterface<QNativeInterface::QGLXContext>() != nullptr;
    if (created) {
      surface_.setFormat(context_.format());
      surface_.create();
    }
    if (!created || !make_current()) {
      throw Error(
          "the window needs OpenGL 3.2 through GLX, which this display does not offer. Mesa's "
          "software renderer (the package libgl1-mesa-dri) will do; joinscope-cli needs no OpenGL");
    }
  }

  bool make_current() {
    return QOpenGLContext::currentContext() == &context_ || context_.makeCurrent(&surface_);
  }

 private:
  QOffscreenSurface surface_;
  QOpenGLContext context_;
};

class Stage {
 public:
  Stage() {
    window_->SetMultiSamples(0);
    window_->SwapBuffersOff();
    window_->SetFrameBlitModeToNoBlit();
    window_->SetIsCurrent(true);
    window_->SetSupportsOpenGL(1);
    window_->SetReadyForRendering(true);
    window_->OpenGLInit();
    // All shapes lie in one plane, and the later ones must win.
    window_->GetState()->vtkglDepthFunc(GL_LEQUAL);
    renderer_->AddViewProp(charts_);
    renderer_->AddViewProp(shapes_.prop());
    window_->AddRenderer(renderer_);
  }
  ~Stage() {
    context_.make_current();
    window_->Finalize();
  }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  QImage render(const Sketch& sketch, vtkAbstractContextItem* chart) {
    const QSize size = sketch.device_size().expandedTo({1, 1});
    context_.make_current();
    make_room(size);
    const QColor& background = sketch.background();
    renderer_->SetBackground(background.redF(), background.greenF(), background.blueF());
    renderer_->SetBackgroundAlpha(background.alphaF());
    shapes_.set_texture(SpriteAtlas::shared().image());
    shapes_.set_vertices(sketch.vertices());
    charts_->SetVisibility(chart != nullptr ? 1 : 0);
    if (chart != nullptr) charts_->GetScene()->AddItem(chart);
    window_->Render();
    charts_->GetScene()->ClearItems();
    SpriteAtlas::shared().tidy();

    QImage frame = read_pixels(size, background.alpha() == 255);
    frame.setDevicePixelRatio(sketch.pixel_ratio());
    return frame;
  }

 private:
  /// Views of several sizes take turns, and new buffers for each would cost more than its drawing.
  void make_room(QSize size) {
    room_ = room_.expandedTo(size);
    window_->SetSize(room_.width(), room_.height());
    renderer_->SetViewport(0, 0, static_cast<double>(size.width()) / room_.width(),
                           static_cast<double>(size.height()) / room_.height());
  }

  QImage read_pixels(QSize size, bool opaque) {
    QImage frame(size, opaque ? QImage::Format_RGBX8888 : QImage::Format_RGBA8888_Premultiplied);
    vtkNew<vtkUnsignedCharArray> pixels;
    pixels->SetNumberOfComponents(4);
    pixels->SetArray(frame.bits(), frame.sizeInBytes(), 1);
    window_->GetRGBACharPixelData(0, 0, size.width() - 1, size.height() - 1, 0, pixels);
    frame.convertTo(opaque ? QImage::Format_RGB32 : QImage::Format_ARGB32_Premultiplied);
    frame.mirror();
    return frame;
  }

  OffscreenContext context_;
  vtkNew<vtkGenericOpenGLRenderWindow> window_;
  vtkNew<vtkRenderer> renderer_;
  vtkNew<vtkContextActor> charts_;
  TriangleBatch shapes_;
  QSize room_;
};

Stage& shared_stage() {
  static std::unique_ptr<Stage> stage;
  if (!stage) {
    stage = std::make_unique<Stage>();
    // The context must go before the application's connection to the display does.
    qAddPostRoutine([] { stage.reset(); });
  }
  return *stage;
}

}  // namespace

bool has_display() {
  return QGuiApplication::platformName() != "offscreen";
}

bool stage_serves(const QPainter& painter) {
  return has_display() && !is_recording(painter);
}

void open_stage() {
  // The smaller frame is cleared by a shader of its own.
  for (const int side : {200, 160}) {
    Sketch sketch({side, side}, 1, Qt::white);
    sketch.marker({4, 4}, 4, {Qt::black});
    vtkNew<vtkChartXY> chart;
    chart->SetRenderEmpty(true);
    render_scene(sketch, chart);
  }
}

QImage render_scene(const Sketch& sketch, vtkAbstractContextItem* chart) {
  return shared_stage().render(sketch, chart);
}

}  // namespace joinscope
