/** The list of lessons as a Streamlit component. */

import { streamlitComponent } from "../session.js";
import { lessonList } from "./list.js";

export default streamlitComponent(".hc-lessons", (root, session) => lessonList(root, session.tell.bind(session)));
