import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  guessingSubject: "Alguien intenta adivinar tus códigos de verificación",
  guessingExplained:
    "Alguien ha superado el primer paso de tu inicio de sesión, o lee un buzón que tu cuenta ha usado, y ha escrito muchos códigos incorrectos.",
  guessingAdvice:
    "Si no fuiste tú, pon una contraseña nueva con el enlace de abajo. Mientras tanto, tus códigos siguen funcionando en un navegador donde ya usaste uno, y los códigos de recuperación que te queden funcionan en cualquiera.",
  resetYourPassword: "Restablece tu contraseña",
  turnedOnNotice:
    "Se activó la verificación en dos pasos y se cerró cualquier sesión en otros dispositivos.",
  newCodesNotice: "Se crearon códigos de recuperación nuevos y los anteriores ya no funcionan.",
  turnedOffNotice: "Se desactivó la verificación en dos pasos.",
  isNotOn: "La verificación en dos pasos no está activada, así que no se ha cambiado nada.",
  enterCodeFromAuthenticator: "Escribe el código de tu aplicación de autenticación.",
  loginExpired: "Ese inicio de sesión ha caducado. Empieza de nuevo.",
  wrongCode: "Ese código no es correcto o ya se usó.",
  setupExpired: "Esa configuración ha caducado. Empieza de nuevo.",
  alreadyOn: "La verificación en dos pasos ya está activada.",
  enterACode: "Escribe un código.",
  enterYourCode: "Escribe tu código",
  code: "Código",
  codeHint: "De tu aplicación de autenticación, o uno de tus códigos de recuperación.",
  verify: "Verificar",
  ifSomeoneElseTurnedItOn:
    "¿La activó otra persona? Usa «No fui yo» en el correo que lo avisa o, si después restableciste tu contraseña, en el correo de ese cambio.",
  backToLogin: "Volver al inicio de sesión",
  isNowOff: "La verificación en dos pasos está desactivada.",
  title: "Verificación en dos pasos",
  securityTitle: "Verificación en dos pasos",
  adviceTitle: "Verificación en dos pasos",
  description: "Un código de una aplicación de tu teléfono, cada vez que inicias sesión.",
  securityDetails: "Un código de una aplicación de tu teléfono, cada vez que inicias sesión.",
  saveRecoveryCodes: "Guarda tus códigos de recuperación",
  recoveryCodesExplained:
    "Cada uno te permite entrar una vez si pierdes el teléfono. Cuando pulses «Hecho», no se podrán volver a mostrar.",
  itIsOn: "Está activada",
  recoveryCodesLeft: "Códigos de recuperación restantes: {recoveryCodesLeft}",
  makeNewRecoveryCodes: "Crear códigos de recuperación nuevos…",
  oldCodesWillStop:
    "Tus códigos de recuperación actuales dejarán de funcionar, también los que hayas guardado o impreso.",
  yesMakeNewCodes: "Sí, crear códigos nuevos",
  turnOff: "Desactivar…",
  scanThis: "Escanea esto con tu aplicación de autenticación",
  orTypeKey: "O escribe esta clave:",
  openInApp: "Abrir en una aplicación de este dispositivo",
  turnOn: "Activar",
  itIsOff: "Está desactivada",
  youNeedAnApp:
    "Necesitas una aplicación de autenticación, como la de tu gestor de contraseñas. Cada configuración crea una clave nueva, así que borra la que hayas dejado a medias.",
  finishSetup: "Termina la configuración",
  keyIsShownOnce:
    "La clave solo se muestra una vez. Si tu aplicación de autenticación ya la tiene, escribe uno de sus códigos. Si no, empieza de nuevo.",
  startAgain: "Empezar de nuevo con otra clave",
  setUp: "Configurar",
  advice: "Así no basta con robar tu contraseña.",
  on: "Sí",
  off: "No",
  manageTwoFactorAuthentication: "Gestionar la verificación en dos pasos",
  manage: "Gestionar",
  orACode: "O un código",
  yourCode: "Tu código",
  qrCode: "Código QR de la clave",
  "activity:two-factor.enabled": "Verificación en dos pasos activada",
  "activity:two-factor.disabled": "Verificación en dos pasos desactivada",
  "activity:recovery-code.used": "Código de recuperación usado",
  "activity:recovery-codes.replaced": "Códigos de recuperación sustituidos",
  "login:two-factor": "verificación en dos pasos",
  setupRequired: "Configura la verificación en dos pasos para continuar.",
  notShown:
    "Esto requiere un inicio de sesión con tu segundo factor. Confírmalo y después vuelve a crear las claves de API o los tokens.",
  newRecoveryCodes: "Códigos de recuperación nuevos",
  twoFactorCode: "Código de verificación en dos pasos",
  undoCodeHint:
    "Esto cambia el correo de la cuenta, así que necesita un código de tu aplicación de autenticación o uno de recuperación. Si otra persona activó la verificación en dos pasos, usa el enlace de nuestro correo sobre eso.",
  "area:twoFactor": "Verificación en dos pasos",
  "credential:two-factor.enabled":
    "La verificación en dos pasos con una aplicación de autenticación",
  "credential:recovery-codes.replaced": "Los códigos de recuperación",
  "credential:two-factor.begun": "Una configuración sin terminar de la verificación en dos pasos",
  stopWhereRequired:
    "Donde se exija la verificación en dos pasos, esto deja de funcionar, aunque vuelvas a activarla:",
  yesTurnOff: "Sí, desactivarla",
  turnOffWarning:
    "¿Desactivar la verificación en dos pasos? Tu aplicación de autenticación y los códigos de recuperación dejan de funcionar, y ya no se pide un código al entrar. Lo que la exija te pedirá configurarla de nuevo.",
  turningOnEnds: "Al activarla se pierde para siempre:",
} satisfies Translation<typeof m>;
