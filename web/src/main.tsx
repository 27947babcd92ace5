import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/pages.css";
import "./styles/setup.css";
import "./styles/viewer.css";
import { connect } from "./api/events";
import { App } from "./app/App";
import { followAddress } from "./app/router";
import { followTheme } from "./app/theme";
import { FONT } from "./plot/ink";

followTheme();
followAddress();
connect();
// A canvas does not redraw its text when a font arrives.
await document.fonts.load(FONT).catch(() => undefined);
render(<App />, document.body);
