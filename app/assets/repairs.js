// Changes to how Bokeh 3 draws. Each is skipped where Bokeh has changed what it reaches for.
(() => {
  "use strict"

  // Bokeh takes in new data over several steps. If a source gets shorter, a second update or a paint
  // between those steps reads past its end. So updates go one at a time, and painting waits for them.
  function queueUpdates() {
    const {prototype} = Bokeh.Models.GlyphRenderer.prototype.default_view
    const {update_data: update, paint} = prototype
    prototype.update_data = function () {
      this.outdated = true
      this.updating ??= Promise.resolve().then(async () => {
        try {
          while (this.outdated) {
            this.outdated = false
            await update.call(this)
          }
        } finally {
          this.updating = null
        }
      })
      return this.updating
    }
    prototype.paint = function (...context) {
      if (this.updating == null) paint.apply(this, context)
    }
  }

  // Bokeh asks the browser whether CSS overrides each colour and font that it paints. None does
  // here, and asking took half of the time.
  function skipStyleLookups() {
    Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
  }

  // After painting each line or axis, Bokeh writes its place into a style sheet, and the browser must
  // work out its styles again before the next. That was half of a frame. Nothing hangs on a glyph's.
  function skipRestyling() {
    const {prototype} = Bokeh.require("core/dom").InlineStyleSheet
    const write = prototype._update
    prototype._update = function (css) {
      if (css != this.el?.textContent) write.call(this, css)
    }
    Bokeh.Models.GlyphRenderer.prototype.default_view.prototype.update_position = () => {}
  }

  // Bokeh lays a chart out again for each change in a message, and for each box around it that is
  // drawn. Once is enough.
  function layOutOnce() {
    const {prototype} = Bokeh.require("models/layouts/layout_dom").LayoutDOMView
    const layOut = prototype.invalidate_layout
    const waiting = new Set()
    prototype.invalidate_layout = function () {
      if (this.is_managed) return layOut.call(this)
      if (!waiting.has(this)) queueMicrotask(() => waiting.delete(this) && this.el.isConnected && layOut.call(this))
      waiting.add(this)
    }
  }

  for (const repair of [queueUpdates, skipStyleLookups, skipRestyling, layOutOnce]) {
    try {
      repair()
    } catch (error) {
      console.error(`fishsim could not apply ${repair.name}`, error)
    }
  }
})()
