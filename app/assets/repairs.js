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

  // Bokeh lays out and paints every chart again for each change in a message. Once is enough.
  function layOutOncePerMessage() {
    const view = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
    const doc = Bokeh.require("document/document").Document.prototype
    const [layOut, apply] = [view.invalidate_layout, doc.apply_json_patch]
    let waiting = null
    view.invalidate_layout = function () {
      if (waiting != null && !this.is_managed) waiting.add(this)
      else layOut.call(this)
    }
    doc.apply_json_patch = function (...patch) {
      const roots = (waiting = new Set())
      try {
        return apply.apply(this, patch)
      } finally {
        waiting = null
        queueMicrotask(() => roots.forEach((root) => layOut.call(root)))
      }
    }
  }

  for (const repair of [queueUpdates, skipStyleLookups, layOutOncePerMessage]) {
    try {
      repair()
    } catch (error) {
      console.error(`fishsim could not apply ${repair.name}`, error)
    }
  }
})()
