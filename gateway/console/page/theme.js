import {button} from './widgets/dom.js';
import {icon} from './widgets/icons.js';

/** A switch between light and dark. Until it is used, the page follows the system. */
export function themeButton() {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const {dataset} = document.documentElement;
  const isDark = () => (dataset.theme ? dataset.theme === 'dark' : system.matches);
  const show = () => toggle.setAttribute('aria-pressed', String(isDark()));
  const toggle = button(icon('contrast'), () => {
    dataset.theme = isDark() ? 'light' : 'dark';
    show();
  }, {class: 'quiet square', 'aria-label': 'Dark theme', title: 'Light or dark'});
  system.addEventListener('change', show);
  show();
  return toggle;
}
