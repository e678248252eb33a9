/** Plotly, from the app's own server. It takes a second to load, so only the figures that need it ask for it. */

/** @returns {Promise<any>} one load, however many plots and components ask */
export function loadPlotly() {
  if (window.Plotly?.downloadImage) return Promise.resolve(window.Plotly);
  return (window.hcdhzPlotly ??= new Promise((resolve, reject) => {
    const src = document.documentElement.dataset.plotly ?? "hcdhz/plotly.min.js";
    const script = Object.assign(document.createElement("script"), { src });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.hcdhzPlotly;
      reject(new Error("Plotly did not load"));
    };
    document.head.append(script);
  }));
}
