/** One figure as a Streamlit component. */

import { streamlitComponent } from "../session.js";
import { Figure } from "./figure.js";

export default streamlitComponent("[data-testid=study-plot]", (root) => {
  const figure = new Figure(root);
  return {
    load(data) {
      root.style.height = `${data.height}px`;
      figure.show(data);
    },
    dispose: () => figure.remove(),
  };
});
