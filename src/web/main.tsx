import { render } from 'preact';
import { takeTokenFromLink } from './api/token.js';
import { App } from './app.js';
import { followLinksInPlace } from './url.js';
import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/parts.css';
import './styles/chart.css';

takeTokenFromLink();
followLinksInPlace();
render(<App />, document.body);
