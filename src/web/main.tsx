import { render } from 'preact';
import { takeTokenFromLink } from './api/token-link.js';
import { App } from './app.js';
import { followLinksInPlace } from './url.js';
import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/header.css';
import './styles/parts.css';
import './styles/triage.css';
import './styles/chart.css';
import './styles/digest.css';

await takeTokenFromLink();
addEventListener('hashchange', () => void takeTokenFromLink());
followLinksInPlace();
render(<App />, document.body);
