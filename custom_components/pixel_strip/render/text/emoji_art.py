"""Our own pictures of emoji."""

# In sRGB. None is dark, as the background is black and a dim LED shows no dark grey.
COLORS = {
    "W": (255, 255, 255),  # white
    "S": (140, 150, 175),  # silver
    "R": (255, 0, 0),  # red
    "O": (255, 130, 0),  # orange
    "Y": (255, 215, 0),  # yellow
    "G": (0, 220, 40),  # green
    "C": (90, 205, 255),  # cyan
    "B": (20, 100, 255),  # blue
    "V": (180, 80, 255),  # violet
    "P": (255, 100, 170),  # pink
    "T": (240, 175, 95),  # tan
    "N": (170, 90, 25),  # brown
}

# A band's first line has a word for each picture: the emoji that it shows, then others that share
# it. Below are the pictures in eight rows, and under the rule the same in five.
BANDS = (
    """
    ☀🌞🔆 🌙🌛🌜 ⛅🌤🌥 ☁ 🌦 🌧 ☔☂ 🌩
    ...YY...  ..YYY..   ....YYY.  ........  .....YY.  ..WWW...  B..V..B   ..SSS...
    .Y....Y.  .YYY...   ...YYYYY  ..WW....  ..WWYYYY  .WWWWWW.  ..VVV..   .SSSSSS.
    ...OO...  YYY....   ..WWYYYY  .WWWW...  .WWWWYYY  WWWWWWWW  .VVVVV.   SSSSSSSS
    Y.OYYO.Y  YYY....   .WWWWYYY  .WWWWWW.  WWWWWWW.  .SSSSSS.  VVVVVVV   .SS.YYS.
    Y.OYYO.Y  YYY....   .WWWWWW.  WWWWWWWW  .SSSSS..  ........  V..W..V   ...YY...
    ...OO...  YYYY..Y   WWWWWWWW  WWWWWWWW  ........  .B..B..B  ...W...   ..YYYY..
    .Y....Y.  .YYYYYY   WWWWWWWW  .SSSSSS.  .B..B..B  .B..B..B  .W.W...   ....Y...
    ...YY...  ..YYYY.   .SSSSSS.  ........  B..B..B.  B..B..B.  .WWW...   ...Y....
    ------------------------------------------------------------------------------
    O.O.O     .YYY.     ...YY.    ......    .WWYY     .WWW.     .VVV.     .SSS.
    .YYY.     YY...     ..YYYY    .WW...    WWWWY     WWWWW     VVVVV     SSSSS
    OYYYO     YY...     .WWYYY    WWWWW.    SSSS.     .....     ..W..     ..Y..
    .YYY.     YYY.Y     WWWWW.    WWWWWW    .....     B.B.B     ..W..     .YYY.
    O.O.O     .YYY.     WWWWW.    .SSSS.    B.B.B     B.B.B     .WW..     ..Y..
    """,
    """
    ⛈ 🌨 ❄⛄☃ 🧊 🌫🌁 💨 🌬 ⚠❗
    ..SSS...  ..SSS...  ...C...   ..WWWWWW  .SSSSSS.  ...WW...  ....CC..  ...Y...
    .SSSSSS.  .SSSSSS.  .C.C.C.   .WWWWWWB  ........  .....W..  ......C.  ..YYY..
    SSSSSSSS  SSSSSSSS  ..CWC..   CCCCCCBB  WWWWW.WW  WWWWW...  CCCCCC..  ..YRY..
    .SS.YYS.  .SSSSSS.  CCW.WCC   CWWCCCBB  ........  ........  ........  .YYRYY.
    ...YY...  ........  ..CWC..   CWCCCCBB  SS.SSSSS  WWWWWWW.  .WWWWWWW  .YYRYY.
    B.YYYY.B  W..W..W.  .C.C.C.   CCCCCCBB  ........  .......W  ........  YYYYYYY
    B...Y..B  ........  ...C...   CCCCCCB.  .WWWWWW.  .....WW.  CCCC....  YYYRYYY
    ...Y....  .W..W..W  .......   CCCCCC..  ........  ........  ....C...  YYYYYYY
    ------------------------------------------------------------------------------
    .SSS.     .SSS.     C.C.C     .WWWW     SSSSS.    ....W.    CCCC..    ..Y..
    SSSSS     SSSSS     .CWC.     CCCCB     ......    WWWW..    ......    .YRY.
    ..Y..     .....     CW.WC     CWCCB     .WWWWW    ......    .WWWWW    .YRY.
    BYYYB     W.W.W     .CWC.     CCCCB     ......    WWWWW.    ......    YYYYY
    B.Y.B     .W.W.     C.C.C     CCCC.     SSSSS.    .....W    CCC...    YYRYY
    """,
    """
    🌡 💧💦 ⚡ 🔋 💡 🔥 💰💵💶🪙 🕒⏰⏱⏲⌚
    ..W..     ...B...   ...YYY    ..WW..    ..YYY..   ...R...   .YY.YY.   ..CCC..
    .W.W.     ...B...   ..YYY.    WWWWWW    .YWYYY.   ..RR...   ..YYY..   .C.W.C.
    .W.W.     ..BBB..   .YYY..    W....W    YWYYYYY   ..RRR.R   ..RRR..   C..W..C
    .WRW.     .BBBBB.   YYYYYY    WGGGGW    YYYYYYY   R.RORRR   .YYYYY.   C..WWWC
    .WRW.     BBCBBBB   ...YY.    WGGGGW    .YYYYY.   RROOORR   YYYGYYY   C.....C
    WRRRW     BCBBBBB   ..YY..    WGGGGW    ..YYY..   ROOYOOR   YYGGGYY   .C...C.
    WRRRW     BBBBBBB   .YY...    WGGGGW    ..SSS..   ROYYYOR   YYYGYYY   ..CCC..
    .WWW.     .BBBBB.   .Y....    WWWWWW    ..SSS..   .RYYYR.   .YYYYY.   .......
    ------------------------------------------------------------------------------
    .W.       ..B..     ..YY      ......    .YYY.     ..R..     .YYY.     .CCC.
    .W.       .BBB.     .YY.      WWWWW.    YWYYY     .RR.R     ..R..     C.W.C
    .R.       BCBBB     YYYY      WGGGWW    YYYYY     RRORR     YYYYY     C.WWC
    RRR       BBBBB     ..Y.      WWWWW.    .YYY.     ROYOR     YYGYY     C...C
    RRR       .BBB.     .Y..      ......    .SSS.     .RYR.     .YYY.     .CCC.
    """,
    """
    🏠🏡 🚪 🪟 🔒🔐 🔓 👤🧑👨👩🚶 🔔🛎 🚨
    ...RR...  TTTTTT    WWWWWWW   ..WWW..   .....WW.  ...TT...  ...YY...  O..OO..O
    ..RRRR..  TNNNNT    WCBWCBW   .W...W.   ....W..W  ..TTTT..  ..YYYY..  ........
    .RRRRRR.  TNNNNT    WBBWBBW   .W...W.   ....W..W  ..TTTT..  .YYYYYY.  ..RRRR..
    RRRRRRRR  TNNNNT    WWWWWWW   YYYYYYY   OOOOOO..  ...TT...  .YYYYYY.  .RRWRRR.
    .TTTTTT.  TNNNWT    WCBWCBW   YYY.YYY   OO..OO..  ........  .YYYYYY.  .RWRRRR.
    .TT..TT.  TNNNNT    WBBWBBW   YYY.YYY   OO..OO..  .BBBBBB.  YYYYYYYY  .RRRRRR.
    .TT..TT.  TNNNNT    WBBWBBW   YYYYYYY   OOOOOO..  BBBBBBBB  ........  SSSSSSSS
    .TT..TT.  TNNNNT    WWWWWWW   YYYYYYY   OOOOOO..  BBBBBBBB  ...OO...  SSSSSSSS
    ------------------------------------------------------------------------------
    ...R...   NNNN      WWWWW     .WWW.     ...WWW    ..T..     ..Y..     O...O
    .RRRRR.   NNNN      WBWBW     .W.W.     ...W.W    .TTT.     .YYY.     ..R..
    RRRRRRR   NNWN      WWWWW     YYYYY     OOOO..    ..T..     .YYY.     .RWR.
    .TT.TT.   NNNN      WBWBW     YY.YY     O..O..    .BBB.     YYYYY     .RRR.
    .TT.TT.   NNNN      WWWWW     YYYYY     OOOO..    BBBBB     ..O..     SSSSS
    """,
    """
    ✅✔☑✓ ❌✖❎✗ 🧺 📦 ✉📧📨📩📬📫 🗑🚮 🚗🚙🚘 ☕🍵
    ........  RR...RR   ...TT...  ........  ........  ..WWW..   ........  .S..S...
    .......G  RRR.RRR   ..T..T..  TTTWWTTT  .WWWWWW.  WWWWWWW   ..RRRR..  ..S..S..
    ......GG  .RRRRR.   .T....T.  TTTWWTTT  W.WWWW.W  .......   .RCRCCR.  ........
    G....GG.  ..RRR..   .TCWWPT.  NNNWWNNN  WW.WW.WW  SSSSSSS   RRRRRRRY  WNNNNW..
    GG..GG..  .RRRRR.   TTTTTTTT  NNNNNNNN  WWW..WWW  S.S.S.S   RRRRRRRR  WWWWWWWW
    .GGGG...  RRR.RRR   NNNNNNNN  NNNNNNNN  WWWWWWWW  S.S.S.S   RWWRRWWR  WWWWWW.W
    ..GG....  RR...RR   .TTTTTT.  NWWNNNNN  WWWWWWWW  S.S.S.S   .WW..WW.  WWWWWWW.
    ........  .......   .NNNNNN.  NNNNNNNN  ........  .SSSSS.   ........  .WWWW...
    ------------------------------------------------------------------------------
    .....     R...R     ..T..     TTWTT     .WWWWW.   ..W..     .......   .S.S..
    ....G     .R.R.     .T.T.     NNWNN     W.WWW.W   WWWWW     ..RCC..   ......
    ...G.     ..R..     TTTTT     NNNNN     WW.W.WW   .S.S.     RRRRRRY   WNNWWW
    G.G..     .R.R.     NNNNN     NNNNN     WWW.WWW   .S.S.     RRRRRRR   WWWW.W
    .G...     R...R     .TTT.     NNNNN     WWWWWWW   .SSS.     .W...W.   .WWWW.
    """,
    """
    🍽🍴 🌱🌿🪴 🎂🍰 🎵🎶 📞☎ ❤💖💗 🔌 🙂😊😀😃☺
    W.W.W..C  .....GGG  .Y.Y.Y.   ..VVVVVV  .GG.....  ........  .Y...Y.   ..YYYY..
    W.W.W.CC  GG..GGGG  .C.C.C.   ..VVVVVV  GGG.....  .RR..RR.  .Y...Y.   .YYYYYY.
    W.W.W.CC  GGG.GGG.  .C.C.C.   ..V....V  GGG.....  RRRRRRRR  WWWWWWW   YY.YY.YY
    .WWW..CC  .GGGG...  WWWWWWW   ..V....V  GG......  RRRRRRRR  WWWWWWW   YYYYYYYY
    ..W...CC  ...G....  WPWPWPW   ..V....V  .GG.....  RRRRRRRR  .WWWWW.   Y.YYYY.Y
    ..W....C  ...G....  PPPPPPP   VVV..VVV  .GGG.GG.  .RRRRRR.  ..WWW..   YY....YY
    ..W....C  .NNNNN..  NNNNNNN   VVV..VVV  ..GGGGGG  ..RRRR..  ...S...   .YYYYYY.
    ..W....C  NNNNNNN.  PPPPPPP   VV...VV.  ....GGG.  ...RR...  ...S...   ..YYYY..
    ------------------------------------------------------------------------------
    W.W.CC    GG.GG     Y.Y.Y     .VVVV     GG...     .R.R.     .Y.Y.     .Y.Y.
    W.W.CC    GGGGG     C.C.C     .V..V     GG...     RRRRR     WWWWW     .Y.Y.
    WWW.CC    ..G..     WWWWW     .V..V     G....     RRRRR     WWWWW     .....
    .W...C    ..G..     PPPPP     VV.VV     GG.GG     .RRR.     .WWW.     Y...Y
    .W...C    .NNN.     PPPPP     VV.VV     .GGGG     ..R..     ..S..     .YYY.
    """,
)
