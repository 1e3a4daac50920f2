// A follower's page: the browser's half of `server/audience.py` and `room/summary.py`.
(() => {
  "use strict"
  const SILENCE_MS = 12000
  const SAID = {
    live: "Following",
    paused: "The chair has paused sharing. This is the last that was shown.",
    away: "The chair's page is not connected. This is the last that it showed.",
    offline: "No connection, so the figures are not updating. Trying again…",
    full: "This room is full. You will be let in when somebody leaves.",
    closed: "This room is not open. It may have ended, or the link may be mistyped.",
    refused: `No live connection. The server must allow websockets from ${location.host} (--allow-origin).`,
  }
  const {edition, dashboard} = document.documentElement.dataset
  const byId = (id) => document.getElementById(id)
  const code = location.pathname.split("/").pop()
  const charts = {} // the plots by name, once Bokeh has come
  const parts = {}
  byId("try").href = `..${dashboard}?room=${code}`

  function showStatus(status) {
    document.body.className = status
    if (byId("status").textContent != SAID[status]) byId("status").textContent = SAID[status]
    document.querySelector("main").hidden = parts.answer == null
    byId("try").hidden = parts.answer == null || status == "closed"
  }

  // The server has escaped all that people typed.
  function showTexts(news) {
    for (const name of ["fault", "answer", "cautions", "proposals", "notes"]) {
      if (!(name in news)) continue
      const scrolled = byId(name).querySelector(".scroll")?.scrollLeft ?? 0
      byId(name).innerHTML = news[name]
      byId(name).querySelector(".scroll")?.scrollTo(scrolled, 0)
    }
    for (const cell of "proposals" in news ? byId("proposals").querySelectorAll("tbody td") : [])
      cell.dataset.column = cell.closest("table").rows[0].cells[cell.cellIndex].textContent
    if ("fault" in news) byId("outlook").hidden = news.fault != ""
    if ("outdated" in news)
      for (const id of ["proposals", "chart-risk_by_setting"])
        byId(id).classList.toggle("outdated", news.outdated.includes(id))
    if ("charts" in news)
      for (const place of byId("charts").children) place.hidden = !news.charts.includes(place.id.slice(6))
  }

  const numbers = (value) => (Array.isArray(value) ? value.map(numbers) : (value ?? NaN))

  function feed(name, news) {
    const plot = charts[name]
    const axes = news[`axes ${name}`]
    if (axes) {
      const extra = plot.extra_y_ranges
      const ranges = [plot.x_range, plot.y_range, ...(extra instanceof Map ? extra.values() : Object.values(extra))]
      axes.ranges.forEach(([start, end], at) => ranges[at].setv({start, end}))
      const sides = [...plot.below, ...plot.left, ...plot.right]
      axes.labels.forEach((label, at) => (sides[at].axis_label = label))
      plot.title.text = axes.title
      byId(`chart-${name}`).setAttribute("aria-label", axes.title)
    }
    for (const source of new Set(plot.renderers.map((renderer) => renderer.data_source))) {
      const columns = news[`data ${source?.name}`]
      if (columns) source.data = Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, numbers(values)]))
    }
  }

  // The words do not wait for Bokeh, which is slow to come over poor wifi.
  async function drawCharts() {
    for (const [name, item] of Object.entries(JSON.parse(byId("empty-charts").textContent))) {
      const views = await Bokeh.embed.embed_item(item, `chart-${name}`)
      charts[name] = views.roots[0].model
      charts[name].setv({sizing_mode: "stretch_both", height: null})
      feed(name, parts)
    }
    window.fishsim = {charts}
  }

  function fetchBokeh(script) {
    script.onload = drawCharts
    script.onerror = () => setTimeout(() => {
      const again = Object.assign(document.createElement("script"), {src: script.src})
      fetchBokeh(document.head.appendChild(again))
    }, 3000)
  }

  let joined = false

  function connect() {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}${location.pathname}/ws`)
    let status = null
    let silence = setTimeout(giveUp, SILENCE_MS)
    function giveUp() {
      clearTimeout(silence)
      removeEventListener("offline", giveUp)
      socket.onmessage = socket.onclose = null
      socket.close()
      const turnedAway = status == "closed" || status == "full"
      if (!turnedAway) showStatus("offline")
      if (status == null) findOutWhy()
      // Not the whole hall in the same instant.
      setTimeout(connect, (turnedAway ? 3000 : 1000) * (0.5 + Math.random()))
    }
    addEventListener("offline", giveUp)
    socket.onclose = giveUp
    socket.onmessage = ({data}) => {
      clearTimeout(silence)
      silence = setTimeout(giveUp, SILENCE_MS) // poor wifi can drop a connection without closing it
      const message = JSON.parse(data)
      if (message.edition) return message.edition == edition || location.reload()
      joined = true
      status = message.status
      Object.assign(parts, message.parts)
      showTexts(message.parts)
      showStatus(status)
      for (const name in charts) feed(name, message.parts)
      const answer = () => socket.readyState == socket.OPEN && socket.send("")
      // Once this is painted. A hidden tab paints nothing, and catches up when it is looked at.
      if (document.hidden) answer()
      else requestAnimationFrame(() => setTimeout(answer))
    }
  }

  // A websocket that fails does not say whether the login has lapsed.
  async function findOutWhy() {
    try {
      const options = {cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(3000)}
      const answer = await fetch(location.pathname, options)
      if (answer.type == "opaqueredirect" || answer.status == 403) location.reload()
      else if (answer.ok && !joined) showStatus("refused")
    } catch {} // the server is away
  }

  document.addEventListener("click", ({target}) => target.matches(".help") && target.nextElementSibling.showPopover())
  if (window.Bokeh?.embed) drawCharts()
  else fetchBokeh(byId("bokeh"))
  connect()
})()
