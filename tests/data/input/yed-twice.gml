Creator "yFiles"
graph [
node [ id 0 ] node [ id 1 ] node [ id 2 ]
edge [ source 0 target 1 label "-" graphics [ width 2 fill "#000000" Line [ point [ x -1.0 y -35.5 ] ] ] edgeAnchor [ xSource -1.0 ] LabelGraphics [ text "-" fontSize 12 ] ]
edge [ source 1 target 2 label "+" graphics [ width 2 fill "#000000" Line [ point [ x -1.0 y -35.5 ] ] ] edgeAnchor [ xSource -1.0 ] LabelGraphics [ text "+" fontSize 12 ] ]
edge [ source 2 target 0 label "+" graphics [ width 2 fill "#000000" Line [ point [ x -1.0 y -35.5 ] ] ] edgeAnchor [ xSource -1.0 ] LabelGraphics [ text "+" fontSize 12 ] ]
]
