// The browser's half of `dashboard/connection/bridge.py`, and what Bokeh's widgets lack for keyboards and slides.
(() => {
  "use strict"
  const PING_MS = 2000
  const SILENCE_MS = 5000
  const GIVE_UP_MS = 20000
  const PICTURE_WIDTH = 2400
  const REFUSED = `No live connection yet. The server must allow websockets from ${location.host} (--allow-origin).`
  const SAVE_ICON =
    '<svg viewBox="0 0 16 16" fill="none" stroke="currentColor" stroke-width="1.8" aria-hidden="true">' +
    '<path d="M8 1v9M4 6.500l4 4 4-4M1.500 14.500h13"/></svg>'

  function debounced(work, ms) {
    let timer
    return () => {
      clearTimeout(timer)
      timer = setTimeout(work, ms)
    }
  }

  // What outlives a reload of this tab. Storage may be switched off or full, and then nothing does.
  function kept(name, otherwise) {
    try {
      return JSON.parse(sessionStorage.getItem(`fishsim ${name} ${location.pathname}`)) ?? otherwise
    } catch {
      return otherwise
    }
  }

  function keep(name, value) {
    try {
      sessionStorage.setItem(`fishsim ${name} ${location.pathname}`, JSON.stringify(value))
    } catch {}
  }

  const tagged = (model, name) => model?.tags?.find((tag) => tag?.[name])?.[name]

  // Every component hides in a shadow root. Sharing one sheet spares the server sending each a copy.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(document.getElementById("fishsim-styles").textContent)
  const completeSoon = debounced(completeViews, 150)
  const attachShadow = Element.prototype.attachShadow
  Element.prototype.attachShadow = function (options) {
    const root = attachShadow.call(this, options)
    root.adoptedStyleSheets = [sheet]
    completeSoon()
    return root
  }

  function completeViews() {
    for (const view of window.Bokeh?.index.all_views() ?? []) {
      const {model, shadow_el: root} = view
      if (root == null) continue
      if (view.canvas_view != null) completeChart(view)
      root.querySelector(".noUi-handle")?.setAttribute("aria-label", model.title)
      if (model.label) root.querySelector("[type=checkbox]")?.setAttribute("aria-label", model.label)
      const label = tagged(model, "aria-label")
      if (label) root.querySelector("input, select")?.setAttribute("aria-label", label)
      const most = tagged(model, "max-bytes")
      if (most) root.querySelector("input")?.setAttribute("data-max-bytes", most)
      if (model.css_classes?.includes?.("fold"))
        root.querySelector("button")?.setAttribute("aria-expanded", model.css_classes.includes("open"))
      if (model.labels != null && typeof model.active == "number")
        root.querySelectorAll("button").forEach((one, at) => one.setAttribute("aria-pressed", at == model.active))
    }
  }

  const usualSizes = new WeakMap() // of a chart's lettering, by model

  // The server is not told, since the projector's view belongs to this screen alone.
  function scaleLettering(view) {
    const scale = document.body.classList.contains("projector") ? Math.max(1.15, innerWidth / 1150) : 1
    if (scale == (view.lettering ?? 1)) return
    view.lettering = scale
    for (const model of view.model.references()) {
      const sizes = [...model].filter(({attr}) => attr.endsWith("text_font_size"))
      if (!usualSizes.has(model)) usualSizes.set(model, sizes.map(({attr}) => [attr, model[attr]?.value ?? model[attr]]))
      for (const [attr, size] of usualSizes.get(model))
        if (/^[\d.]+p[xt]$/.test(size)) model.setv({[attr]: parseFloat(size) * scale + size.slice(-2)}, {sync: false})
    }
  }

  function completeChart(view) {
    scaleLettering(view)
    const title = view.model.title?.text?.trim() || "Chart"
    view.canvas_view.el.setAttribute("role", "img")
    view.canvas_view.el.setAttribute("aria-label", title)
    let button = view.shadow_el.querySelector(".save-picture")
    if (button == null) {
      button = view.shadow_el.appendChild(document.createElement("button"))
      Object.assign(button, {className: "save-picture", innerHTML: SAVE_ICON, title: "Save as a picture"})
      button.addEventListener("click", () => savePicture(view))
    }
    button.setAttribute("aria-label", `Save as a picture: ${title}`)
  }

  // Bokeh paints at the screen's density, so it is told of a far denser screen for one frame.
  function savePicture(view) {
    const density = Object.getOwnPropertyDescriptor(window, "devicePixelRatio")
    const repaint = () => {
      const {primary, overlays} = view.canvas_view
      for (const layer of [primary, overlays]) layer.resize(layer.bbox.width, layer.bbox.height)
      view._invalidate_all = view._needs_paint = true
      view.paint()
    }
    const value = Math.ceil(PICTURE_WIDTH / view.bbox.width)
    Object.defineProperty(window, "devicePixelRatio", {value, configurable: true})
    try {
      repaint()
      const words = (view.model.title?.text ?? "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["chart"]
      view.export("png").canvas.toBlob((blob) => save(`fishsim-${words.join("-").slice(0, 80)}.png`, blob))
    } finally {
      Object.defineProperty(window, "devicePixelRatio", density)
      repaint()
    }
  }

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(blob), download: name})
    link.click()
    setTimeout(() => URL.revokeObjectURL(link.href), 60000)
  }

  document.addEventListener("click", (event) => {
    const button = event.composedPath()[0]
    if (!button.classList?.contains("help")) return
    const text = button.nextElementSibling
    text.showPopover()
    const [from, size] = [button, text].map((one) => one.getBoundingClientRect())
    const below = from.bottom + size.height + 12 < innerHeight
    const left = Math.max(8, Math.min(from.left - 20, innerWidth - size.width - 8))
    const top = below ? from.bottom + 4 : from.top - size.height - 4
    Object.assign(text.style, {margin: 0, inset: `${top}px auto auto ${left}px`})
  })

  // A word processor takes the tables as HTML, and a spreadsheet as lines of tabs.
  document.addEventListener("click", (event) => {
    const button = event.composedPath()[0]
    if (!button.classList?.contains("copy")) return
    const shown = button.previousElementSibling
    const copy = shown.cloneNode(true)
    for (const cell of copy.querySelectorAll(".number")) cell.align = "right"
    const write = (copying) => {
      copying.clipboardData.setData("text/html", copy.innerHTML)
      copying.clipboardData.setData("text/plain", [...shown.querySelectorAll("h2, tr, p")].map(asLine).join("\n"))
      copying.preventDefault()
    }
    document.addEventListener("copy", write)
    button.textContent = document.execCommand("copy") ? "Copied" : "This browser does not allow copying"
    document.removeEventListener("copy", write)
    setTimeout(() => (button.textContent = "Copy for a document"), 3000)
  })

  function asLine(part) {
    // A spreadsheet runs pasted text that starts like a formula. A signed percentage is none.
    const inert = (text) => text.replace(/\s+/g, " ").replace(/^(?! ?[+-][\d.,]+%$) ?(?=[=+\-@])/, "'")
    return [...(part.cells ?? [part])].map((cell) => inert(cell.textContent) + "\t".repeat((cell.colSpan ?? 1) - 1)).join("\t")
  }

  // The part may have to be built first, and has its height only once its charts are drawn.
  function followReveals(bridge) {
    bridge.properties.revealed.change.connect(async () => {
      const [name] = bridge.revealed
      for (let tries = 0; tries < 30; tries++) {
        await new Promise((go) => setTimeout(go, 100))
        const heading = [...Bokeh.index.all_views()].find(({model}) => model.css_classes?.includes?.(name))
        heading?.el.scrollIntoView()
        if (heading?.parent.el.offsetHeight > 300) return
      }
    })
  }

  let chosen = null // the bytes of the files last chosen, and the first ping to follow them up

  // Files beyond the limit would be sent whole, only for the server to drop the connection.
  document.addEventListener("input", (event) => {
    const picker = event.composedPath()[0]
    const most = Number(picker.dataset?.maxBytes)
    if (!most) return
    const bytes = [...picker.files].reduce((sum, file) => sum + file.size, 0)
    const tooLarge = bytes > most
    chosen = tooLarge || !bytes ? null : {bytes, ping: null}
    picker.setCustomValidity(tooLarge ? `Too large: fishsim reads at most ${most / 1e6} MB at once.` : "")
    if (tooLarge) picker.value = ""
    picker.reportValidity()
  })

  // Undo and redo are the browser's own history. All that one gesture changes is one entry, however
  // long the drag, and a change of page is none.
  function followAddress(bridge) {
    const pageIn = (query) => new URLSearchParams(query).get("page")
    const chosenIn = (query) => String([...new URLSearchParams(query)].filter(([key]) => key != "page"))
    let step = history.state?.step ?? 0
    let last = history.state ? Math.max(step, kept("last step", 0)) : 0
    let [query, touched, asked] = [bridge.query, false, 0]
    const isWaiting = () => bridge.answered != asked
    const write = (how = "replaceState") => {
      if (isWaiting()) return
      if (pageIn(query) != pageIn(location.search)) document.querySelector("main").scrollTop = 0
      history[how]({step}, "", `?${query}${location.hash}`)
      keep("last step", last)
      const [undo, redo] = document.querySelectorAll("header [data-go]")
      undo.disabled = step == 0
      redo.disabled = step == last
    }
    const writeSoon = debounced(write, 100) // browsers refuse a flood of changes to the address
    const go = (by) => {
      if (step + by < 0 || step + by > last) return
      write()
      history.go(by)
    }
    for (const name of ["pointerdown", "keydown", "input"])
      addEventListener(name, (event) => (touched ||= !event.repeat), true)
    bridge.properties.query.change.connect(() => {
      const isNewStep = touched && !isWaiting() && chosenIn(bridge.query) != chosenIn(query)
      if (isNewStep) write()
      query = bridge.query
      if (!isNewStep) return writeSoon()
      touched = false
      last = step += 1
      write("pushState")
    })
    bridge.properties.answered.change.connect(() => write())
    addEventListener("popstate", ({state}) => {
      if (state == null) return
      step = state.step
      touched = false
      bridge.asked = [String(++asked), location.search]
    })
    addEventListener("click", (event) => {
      const by = event.composedPath()[0].dataset?.go
      if (by) go(Number(by))
    })
    addEventListener("keydown", (event) => {
      const by = {z: event.shiftKey ? 1 : -1, y: 1}[event.key?.toLowerCase()]
      const isTyping = event.composedPath()[0].matches?.("input[type=text], textarea")
      if (!by || isTyping || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      go(by)
    })
    write()
  }

  function offerViews() {
    const button = document.getElementById("projector")
    const show = (on) => {
      document.body.classList.toggle("projector", on)
      button.setAttribute("aria-pressed", on)
      completeSoon()
      history.replaceState(history.state, "", location.search + (on ? "#projector" : "") || location.pathname)
    }
    const isOn = () => document.body.classList.contains("projector")
    button.addEventListener("click", () => show(!isOn()))
    addEventListener("popstate", ({state}) => show(state ? isOn() : location.hash == "#projector"))
    addEventListener("resize", completeSoon)
    show(location.hash == "#projector")
    document.getElementById("to-controls").addEventListener("click", () => document.querySelector("aside").scrollIntoView())
  }
  addEventListener("DOMContentLoaded", offerViews)

  function followDownloads(bridge) {
    let pieces = []
    bridge.properties.download.change.connect(() => {
      const [name, content, sequel] = bridge.download
      if (name == null) return
      const text = atob(content)
      const bytes = new Uint8Array(text.length)
      for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
      pieces.push(new Blob([bytes]))
      if (sequel == "end") save(name, new Blob(pieces))
      if (sequel != "more") pieces = []
      // Not a timer, which a tab in the background runs only once a second.
      const {port1, port2} = new MessageChannel()
      port1.onmessage = () => {
        bridge.download = []
        port1.close()
      }
      port2.postMessage(null)
    })
  }

  function keepUploads(bridge) {
    bridge.kept_uploads = kept("uploads", [])
    bridge.properties.uploads.change.connect(() => keep("uploads", bridge.uploads))
    if (bridge.uploads.length) keep("uploads", bridge.uploads) // those of a room come at once
    bridge.lost_upload = kept("lost upload", 0)
    keep("lost upload", 0)
  }

  function keepRoom(bridge) {
    bridge.properties.room.change.connect(() => keep("room", bridge.room))
    bridge.kept_room = [new URL("room/", location).href, kept("room", "{}")]
  }

  // Kept at each key and not by the server, since people type on while the connection is down.
  function keepTexts(bridge) {
    bridge.kept_texts = kept("texts", {})
    bridge.document.on_change(({model, attr, value}) => {
      const name = attr == "value_input" && tagged(model, "kept-as")
      if (name) keep("texts", {...kept("texts", {}), [name]: value})
    })
  }

  function watchConnection(doc, bridge) {
    let lost = false
    let askedAt = null
    const show = (offline) => {
      document.body.classList.toggle("offline", offline)
      const said = "No connection to the server, so the figures are not updating. Trying again…"
      document.getElementById("connection").textContent = offline ? said : ""
    }
    const reloadWhenBack = async () => {
      try {
        const signal = AbortSignal.timeout(3000)
        const answer = await fetch("health", {cache: "no-store", redirect: "manual", signal})
        if (answer.status < 500) return location.reload()
      } catch {} // it is still away
      setTimeout(reloadWhenBack, 1000)
    }
    const giveUp = () => {
      if (lost) return
      lost = true
      if (chosen?.ping != null && bridge.pong < chosen.ping) keep("lost upload", chosen.bytes)
      show(true)
      setTimeout(reloadWhenBack, 1000)
    }
    doc.on_event("connection_lost", giveUp)
    addEventListener("offline", () => ["localhost", "127.0.0.1"].includes(location.hostname) || show(true))
    bridge.properties.pong.change.connect(() => {
      askedAt = null
      if (!lost) show(false)
    })
    // Poor wifi can drop a connection without ever closing it.
    setInterval(() => {
      if (lost) return
      if (askedAt == null) {
        askedAt = Date.now()
        bridge.ping += 1
      } else if (Date.now() - askedAt > GIVE_UP_MS && !uploading()) giveUp()
      else if (Date.now() - askedAt > SILENCE_MS && !uploading()) show(true)
    }, PING_MS)
  }

  // A ping queues behind a large file that is on its way up.
  let socket = null
  const send = WebSocket.prototype.send
  WebSocket.prototype.send = function (data) {
    socket = this
    if (chosen && chosen.ping == null && data.length > chosen.bytes) {
      const {bridge} = window.fishsim
      chosen.ping = bridge.ping + 1
      setTimeout(() => (bridge.ping += 1))
    }
    return send.call(this, data)
  }
  const uploading = () => socket?.bufferedAmount > 10000

  const opened = Date.now()
  const starting = setInterval(() => {
    const late = Date.now() - opened > GIVE_UP_MS && !window.Bokeh?.documents?.length
    document.getElementById("connection")?.replaceChildren(late ? REFUSED : "")
    const doc = window.Bokeh?.documents?.[0]
    const bridge = doc?.get_model_by_name("bridge")
    if (bridge == null || !doc.is_idle) return
    clearInterval(starting)
    for (const start of [followAddress, followReveals, followDownloads, keepUploads, keepTexts, keepRoom]) start(bridge)
    watchConnection(doc, bridge)
    doc.on_change((event) => event.model == bridge || completeSoon())
    completeSoon()
    window.fishsim = {bridge, doc}
  }, 30)
})()
